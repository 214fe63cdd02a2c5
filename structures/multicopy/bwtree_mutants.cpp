// Each mutant replaces the mapping table's install with a faulty one.
#include "multicopy/bwtree.hpp"

namespace hindsight::structures {
namespace {

template <class Table>
using BwTreeMutant = Unvalidated<AsMap<BwTree<Table>>>;

/// The fault: a new base "changes nothing", so it is stored over any delta that has just arrived.
struct StoresBases : MappingTable {
  using MappingTable::MappingTable;

  bool install(PageId page, const PageRecord* expected, PageRecord record) {
    if (record.older != nullptr) return MappingTable::install(page, expected, std::move(record));
    slot(page).store(&keep(std::move(record)));
    return true;
  }
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_MAP(BwTreeMutant<StoresBases>, "mutant/bwtree-blind-consolidation",
              "Installs a consolidated page with a store");

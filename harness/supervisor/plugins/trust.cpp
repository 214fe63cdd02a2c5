#include "harness/supervisor/plugins/trust.hpp"

#include "harness/common/system/files.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/locations.hpp"

namespace hindsight {
namespace {

std::string identity_of(const PluginSource& source) {
  return packed({source.file, source.directory, packed(source.flags)});
}

// The digest is not proof against forgery, so it only names the record. Trust needs the record's
// whole contents to match.
std::filesystem::path record_of(const std::string& identity) {
  return cache_folder() / "trusted" / digest(identity);
}

}  // namespace

void remember_as_trusted(const PluginSource& source) {
  const std::string identity = identity_of(source);
  if (!is_trusted(source)) replace_file(record_of(identity), identity);
}

bool is_trusted(const PluginSource& source) {
  const std::string identity = identity_of(source);
  return read_file(record_of(identity)) == identity;
}

}  // namespace hindsight

// Names for the addresses and values in a trace: Node#2 rather than 0x2000000f40.
#pragma once

#include <map>
#include <set>
#include <string>

#include "harness/supervisor/explain/source_files.hpp"
#include "harness/supervisor/findings/trace.hpp"

namespace hindsight {

/// Objects are numbered as they are first asked about. A block's type is taken from the source line
/// that allocated it, where that says.
class ObjectNames {
 public:
  ObjectNames(const Trace& trace, SourceFiles& sources);

  /// "Node#2+8": what the event at `index` touched.
  std::string address(std::size_t index);

  /// "Node#3", "Node#3|1" with a mark bit, "null" or "42": a value at that address.
  std::string value(std::size_t index, std::uint64_t value);

 private:
  [[nodiscard]] const Allocation* block_at(std::uint64_t address, std::size_t index) const;
  std::string name(const Allocation& block);
  std::string numbered(const std::string& type);

  const Trace& trace_;
  SourceFiles& sources_;
  std::multimap<std::uint64_t, const Allocation*> blocks_;  // by address, oldest first
  // The addresses and the instructions at which a pointer was seen, so that 0 there is null.
  std::set<std::uint64_t> pointer_fields_;
  std::set<std::uint64_t> pointer_sites_;
  std::map<const Allocation*, std::string> block_names_;
  std::map<std::uint64_t, std::string> other_names_;
  std::map<std::string, int> counts_;
};

/// The type that a line of C or C++ allocates, as in "new Node(key)", or nothing.
std::string allocated_type(std::string_view line);

}  // namespace hindsight

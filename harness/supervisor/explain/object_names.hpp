// Names for the addresses and values in a trace: Leaf#2.keys[3] rather than 0x2000000f40.
#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>

#include "harness/supervisor/explain/object_map.hpp"
#include "harness/supervisor/explain/source_files.hpp"

namespace hindsight {

/// Objects are numbered as they are first asked about. Memory of no known type goes by an offset in
/// its block, which is named after the source line that allocated it, where that says.
class ObjectNames {
 public:
  /// All three must outlive it.
  ObjectNames(const Trace& trace, const Interleaving& interleaving, SourceFiles& sources);

  /// "Node#2.keys.end()": what the step touched.
  std::string target(const TracedStep& step);
  /// "Node#2.keys": the same, but a standard container is one thing.
  std::string field(const TracedStep& step);

  /// "Node#3", "Node#3|1" with a mark bit, "&keys[2]", "null" or "42": a value that it read or
  /// wrote.
  std::string value(const TracedStep& step, std::uint64_t value);

 private:
  struct Located {
    std::string object;
    FieldPath path;
  };

  Located locate(const TracedStep& step);
  std::optional<std::string> pointer_name(const TracedStep& step, std::uint64_t address,
                                          const DataType* target);
  std::string name(const KnownObject& object);
  std::string name(const Allocation& block, Moment moment);
  std::string numbered(const std::string& type);
  std::string made_unique(const std::string& name);

  const Trace& trace_;
  const std::vector<TracedStep>& steps_;
  SourceFiles& sources_;
  ObjectMap objects_;
  // The addresses and the instructions at which a pointer was seen, so that 0 there is null.
  std::set<std::uint64_t> pointer_fields_;
  std::set<std::uint64_t> pointer_sites_;
  std::map<std::tuple<const Allocation*, std::uint64_t, std::string>, std::string>
      names_;  // by start and type
  std::map<std::string, int> counts_;
};

/// The type that a line of C or C++ allocates, as in "new Node(key)", or nothing.
std::string allocated_type(std::string_view line);

}  // namespace hindsight

// Which object of which type lay where, in a traced round.
//
// Memory has no types, so they are inferred from four kinds of evidence:
// 1. A static variable has its declared type.
// 2. A pointer variable that was in scope at an access, and through which it could have been made.
// 3. A pointer that was read from a field of a known object, or written to one.
// 4. A block has the type that fills others of its size, allocated from the same stack.
// An object must fit in its block. Where the evidence says nothing, there is no object.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>

#include "harness/supervisor/explain/field_paths.hpp"
#include "harness/supervisor/explain/frame_variables.hpp"
#include "harness/supervisor/explain/interleaving.hpp"

namespace hindsight {

struct KnownObject {
  const Allocation* block = nullptr;  ///< Null outside the round's heap.
  std::uint64_t start = 0;
  std::uint64_t size = 0;
  const DataType* type = nullptr;
  std::string variable;  ///< If it is a static one.
  /// For an array that fills its block: the first step that read or wrote a pointer to it.
  std::optional<std::size_t> owner;
  std::uint32_t seen = 0;  ///< The number of events before its first evidence.
};

class ObjectMap {
 public:
  /// Both must outlive it.
  ObjectMap(const Trace& trace, const Interleaving& interleaving);

  /// Of the blocks that have been there, the latest by that moment. Its end counts too.
  [[nodiscard]] const Allocation* block_at(std::uint64_t address, Moment moment) const;

  /// The outermost that holds the address.
  [[nodiscard]] std::optional<KnownObject> object_at(std::uint64_t address, Moment moment) const;

  /// What a step touched, within that object.
  [[nodiscard]] static FieldPath field_of(const TracedStep& step, const KnownObject& object);

  const DataType* target_of(const DataType& pointer) { return types_.target_of(pointer); }

 private:
  struct Library {
    Library(const TracedLibrary& its_place, TypeTable& types)
        : place(its_place), debug(place.file), variables(debug, place.load_bias, types) {}

    const TracedLibrary& place;
    DebugInfo debug;
    FrameVariables variables;
  };

  struct Region {
    std::multimap<std::uint64_t, KnownObject> objects;  // by start
    std::uint64_t largest = 0;
  };

  Library* library_at(std::uint64_t code);
  void learn_from_frame(const FrameState& frame);
  void learn_static(std::uint64_t address, std::uint64_t code);
  void learn_from_field(std::size_t step, std::uint64_t value);
  bool learn_array(std::size_t step, std::uint64_t value, const DataType& element, bool in_vector);
  void add_record(std::uint64_t start, const DataType& type, Moment moment, bool must_fill_block);
  void add(KnownObject object);
  [[nodiscard]] std::vector<KnownObject> objects_over(std::uint64_t address,
                                                      const Allocation* block) const;

  const std::vector<TracedStep>& steps_;
  const Trace& trace_;
  TypeTable types_;
  std::deque<Library> libraries_;
  std::deque<DataType> arrays_;
  /// By address, oldest first. The round's heap reuses a block whole, so no two addresses' overlap.
  std::map<std::uint64_t, std::vector<const Allocation*>> blocks_;
  std::map<const Allocation*, Region> regions_;
  std::map<std::pair<std::uint32_t, std::uint64_t>, const DataType*> fillers_;  // by stack and size
};

}  // namespace hindsight

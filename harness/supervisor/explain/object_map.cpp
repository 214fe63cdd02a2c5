#include "harness/supervisor/explain/object_map.hpp"

#include <algorithm>

namespace hindsight {
namespace {

constexpr std::uint64_t lowest_address = 4096;
/// A static that is defined apart from the code that uses it is sought in no more units than this.
constexpr std::size_t most_units_searched = 32;

/// Code may cast a pointer to a derived type before it has tested the type, and go on to use only
/// the base, or the header with which a C struct starts. Such a use shows nothing.
bool is_in_header(const DataType& type, std::uint64_t offset) {
  const DataType::Member& first = type.members.front();
  return first.type->kind == DataType::Kind::record && !first.type->is_library &&
         type.members.size() > 1 && offset < type.members[1].offset;
}

bool is_part_of(const KnownObject& part, const KnownObject& whole) {
  return whole.start <= part.start && whole.type->has_at(part.start - whole.start, *part.type);
}

}  // namespace

ObjectMap::ObjectMap(const Trace& trace, const Interleaving& interleaving)
    : steps_(interleaving.steps), trace_(trace) {
  for (const Allocation& block : trace.allocations) blocks_[block.address].push_back(&block);
  for (const TracedLibrary& library : trace.libraries) libraries_.emplace_back(library, types_);
  for (const FrameState& frame : trace.frames) learn_from_frame(frame);
  std::set<std::uint64_t> addresses;
  for (const TracedStep& step : steps_) {
    if (!step.has_place()) continue;
    for (const std::uint64_t address : {step.event.address, step.event.before, step.event.after}) {
      if (address >> 32U != 0 && addresses.insert(address).second &&
          block_at(address, step.moment) == nullptr)
        learn_static(address, step.event.pc);
    }
  }
  // A new object's fields are written before any pointer to it is, so it takes two passes.
  for (int pass = 0; pass < 2; ++pass) {
    std::set<std::pair<std::uint64_t, std::uint64_t>> done;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const Event& event = steps_[i].event;
      for (const std::uint64_t value : {event.before, event.after}) {
        if (event.has_values && event.size == sizeof value && value >> 32U != 0 &&
            done.emplace(event.address, value).second)
          learn_from_field(i, value);
      }
    }
  }
}

ObjectMap::Library* ObjectMap::library_at(std::uint64_t code) {
  const auto found = std::ranges::find_if(libraries_, [&](const Library& library) {
    return code - library.place.code_start < library.place.code_size;
  });
  return found != libraries_.end() ? &*found : nullptr;
}

const Allocation* ObjectMap::block_at(std::uint64_t address, Moment moment) const {
  const auto after = blocks_.upper_bound(address);
  if (after == blocks_.begin()) return nullptr;
  const std::vector<const Allocation*>& there = std::prev(after)->second;
  const auto later = std::ranges::partition_point(there, [&](const Allocation* block) {
    return block - trace_.allocations.data() < moment.allocations;
  });
  if (later == there.begin()) return nullptr;
  const Allocation* block = *std::prev(later);
  return address - block->address <= block->size ? block : nullptr;
}

void ObjectMap::learn_from_frame(const FrameState& frame) {
  Library* library = library_at(frame.return_address);
  if (library == nullptr) return;
  for (const auto& [value, type, is_this] : library->variables.pointers_in(frame)) {
    const std::uint64_t offset = frame.accessed - value;
    const bool explains_access =
        offset < type->size && !type->is_library && (is_this || !is_in_header(*type, offset));
    add_record(value, *type, frame.moment, /*must_fill_block=*/!explains_access);
  }
}

void ObjectMap::learn_static(std::uint64_t address, std::uint64_t code) {
  Library* library = library_at(code);
  if (library == nullptr || (address - library->place.load_bias) >> 32U != 0) return;
  const std::uint64_t bias = library->place.load_bias;
  std::vector<std::uint64_t> units = library->debug.unit_addresses();
  if (units.size() > most_units_searched) units.clear();
  units.insert(units.begin(), code - bias);
  for (const std::uint64_t unit : units) {
    const auto& statics = library->debug.statics_beside(unit);
    const auto after = statics.upper_bound(address - bias);
    if (after == statics.begin()) continue;
    const auto& [start, entry] = *std::prev(after);
    const DataType* type = types_.type_of(entry);
    const char* name = attribute_text(entry, DW_AT_name);
    if (type != nullptr && name != nullptr && address - bias - start < type->size)
      return add({nullptr, bias + start, type->size, type, name});
  }
}

void ObjectMap::learn_from_field(std::size_t step, std::uint64_t value) {
  const Moment moment = steps_[step].moment;
  const std::optional<KnownObject> holder = object_at(steps_[step].event.address, moment);
  const FieldPath field = holder ? field_of(steps_[step], *holder) : FieldPath{};
  const DataType* target = field.type != nullptr ? types_.target_of(*field.type) : nullptr;
  if (target == nullptr || learn_array(step, value, *target, field.is_bound_of_vector())) return;
  if (target->kind == DataType::Kind::record && !target->members.empty())
    add_record(value, *target, moment, /*must_fill_block=*/target->is_library);
}

/// A pointer to one of the user's records may be to the base of a larger one, and a pointer to
/// characters may be to anything. So those show an array only in a vector.
bool ObjectMap::learn_array(std::size_t step, std::uint64_t value, const DataType& element,
                            bool in_vector) {
  const Allocation* block = block_at(value, steps_[step].moment);
  if (block == nullptr || element.size == 0 || block->size % element.size != 0) return false;
  if (!in_vector && element.kind == DataType::Kind::pointer && !element.pointee)
    return false;  // void**
  const bool is_plain = element.kind != DataType::Kind::record
                            ? element.size > 1
                            : element.name == "atomic" || element.name.ends_with("mutex") ||
                                  element.name.ends_with("_ptr");
  if (!in_vector && (!is_plain || value != block->address || block->size == element.size))
    return false;
  const DataType& array = arrays_.emplace_back(
      DataType{.kind = DataType::Kind::array, .size = block->size, .element = &element});
  const KnownObject whole{
      block, block->address, block->size, &array, "", step, steps_[step].moment.events};
  // A hazard pointer or the like is cast from any type, so the block's own evidence must agree.
  const auto agrees = [&](const auto& known) { return is_part_of(known.second, whole); };
  if (!in_vector && !std::ranges::all_of(regions_[block].objects, agrees)) return false;
  add(whole);
  return true;
}

void ObjectMap::add_record(std::uint64_t start, const DataType& type, Moment moment,
                           bool must_fill_block) {
  // A pointer that is not aligned has a mark in its low bits.
  if (start < lowest_address || (type.size % sizeof(void*) == 0 && start % 4 != 0)) return;
  const Allocation* block = block_at(start, moment);
  const bool starts_block = block != nullptr && start == block->address;
  if (block != nullptr && start + type.size > block->address + block->size) return;
  if (must_fill_block && (!starts_block || type.size != block->size)) return;
  const std::uint64_t size = starts_block && type.is_open_ended() ? block->size : type.size;
  add({block, start, size, &type, "", std::nullopt, moment.events});
}

void ObjectMap::add(KnownObject object) {
  Region& region = regions_[object.block];
  const auto [first, end] = region.objects.equal_range(object.start);
  const auto is_same = [&](const auto& known) {
    return known.second.type->is_like(*object.type) && known.second.variable == object.variable;
  };
  if (std::any_of(first, end, is_same)) return;
  if (object.block != nullptr && object.size == object.block->size) {
    const DataType*& filler = fillers_[{object.block->stack, object.size}];
    if (filler == nullptr || object.type->has_at(0, *filler)) filler = object.type;
  }
  region.largest = std::max(region.largest, object.size);
  region.objects.emplace(object.start, std::move(object));
}

std::vector<KnownObject> ObjectMap::objects_over(std::uint64_t address,
                                                 const Allocation* block) const {
  std::vector<KnownObject> objects;
  if (const auto region = regions_.find(block); region != regions_.end()) {
    const auto& [all, largest] = region->second;
    for (auto next = all.lower_bound(address - std::min(address, largest));
         next != all.end() && next->first <= address; ++next) {
      const KnownObject& object = next->second;
      const bool is_end_of_array = object.owner && address - object.start == object.size;
      if (address - object.start < object.size || is_end_of_array) objects.push_back(object);
    }
  }
  if (block == nullptr || block->stack == 0) return objects;
  const auto filler = fillers_.find({block->stack, block->size});
  if (filler == fillers_.end()) return objects;
  // One stack may allocate several types of one size, so the block's own evidence must agree.
  const KnownObject whole{block, block->address, block->size, filler->second};
  if (std::ranges::all_of(objects,
                          [&](const KnownObject& object) { return is_part_of(object, whole); }))
    objects.push_back(whole);
  return objects;
}

std::optional<KnownObject> ObjectMap::object_at(std::uint64_t address, Moment moment) const {
  const Allocation* block = block_at(address, moment);
  const std::vector<KnownObject> objects = objects_over(address, block);
  // Objects that overlap, with neither a part of the other, were there at different times, or one
  // lies in the other's raw bytes, or a pointer to a sentinel was cast.
  const auto merit = [&](const KnownObject& object) {
    const bool is_part = std::ranges::any_of(objects, [&](const KnownObject& other) {
      return is_part_of(object, other) && !is_part_of(other, object);
    });
    const bool is_raw = field_at(*object.type, address - object.start, {}).is_in_bytes;
    const bool is_certain =
        !object.variable.empty() || (block != nullptr && object.size == block->size);
    return std::tuple(!is_part, !is_raw, !object.variable.empty(), is_certain,
                      object.owner.has_value(), object.seen <= moment.events ? object.seen + 1 : 0);
  };
  const auto best = std::ranges::max_element(objects, {}, merit);
  return best != objects.end() ? std::optional(*best) : std::nullopt;
}

FieldPath ObjectMap::field_of(const TracedStep& step, const KnownObject& object) {
  const Sought sought = step.is_memory_access()
                            ? Sought{Sought::Of::data, std::max<std::uint64_t>(step.event.size, 1)}
                            : Sought{Sought::Of::lock};
  return field_at(*object.type, step.event.address - object.start, sought);
}

}  // namespace hindsight

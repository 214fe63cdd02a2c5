#include "harness/supervisor/explain/object_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace hindsight {
namespace {

bool is_name_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == ':';
}

/// A wrapper that adds little to one object, such as a cell of an arena or the block of a shared
/// pointer, is not what its owner calls it. This gives that object, if it holds the address.
KnownObject unwrapped(const KnownObject& object, std::uint64_t address) {
  const DataType& outer = *object.type;
  for (const DataType::Member& member : outer.members) {
    const DataType& inner = *member.type;
    if (inner.kind != DataType::Kind::record ||
        address - object.start - member.offset >= inner.size)
      continue;
    KnownObject part{object.block, object.start + member.offset, inner.size, &inner};
    if (outer.is_library) {
      KnownObject within = unwrapped(part, address);
      if (!within.type->is_library) return within;
    } else if (!member.name.empty() && !inner.is_library && outer.members.size() == 2 &&
               outer.size - inner.size <= sizeof(void*) && inner.size > sizeof(void*)) {
      return part;
    }
  }
  return object;
}

std::string number_text(std::uint64_t value, std::size_t size, const DataType* type) {
  const auto kind = type != nullptr ? type->kind : DataType::Kind::signed_number;
  if (kind == DataType::Kind::boolean && value <= 1) return value == 1 ? "true" : "false";
  const bool extends_sign =
      kind == DataType::Kind::signed_number && size > 0 && (type != nullptr || size >= 4);
  const std::size_t spare_bits = extends_sign ? 64 - 8 * std::min<std::size_t>(size, 8) : 0;
  const auto as_signed = static_cast<std::int64_t>(value << spare_bits) >> spare_bits;
  const bool is_modest = as_signed > -(1 << 20) && as_signed < std::int64_t{1} << 32;
  return is_modest ? std::to_string(as_signed) : fmt::format("{:#x}", value);
}

}  // namespace

std::string allocated_type(std::string_view line) {
  for (const std::string_view lead :
       {"new ", "make_unique<", "make_shared<", "sizeof(struct ", "sizeof("}) {
    const std::size_t at = line.find(lead);
    if (at == std::string_view::npos ||
        (lead == "new " && at > 0 && is_name_character(line[at - 1])))
      continue;
    std::string_view rest = line.substr(at + lead.size());
    if (rest.starts_with("const ")) rest.remove_prefix(6);
    const std::string_view type(rest.begin(),
                                std::find_if_not(rest.begin(), rest.end(), is_name_character));
    if (!type.empty()) return std::string(type.substr(type.rfind(':') + 1, 20));
  }
  return {};
}

ObjectNames::ObjectNames(const Trace& trace, const Interleaving& interleaving, SourceFiles& sources)
    : trace_(trace), steps_(interleaving.steps), sources_(sources), objects_(trace, interleaving) {
  for (const TracedStep& step : steps_) {
    const Event& event = step.event;
    if (objects_.block_at(event.before, step.moment) != nullptr ||
        objects_.block_at(event.after, step.moment) != nullptr) {
      pointer_fields_.insert(event.address);
      pointer_sites_.insert(event.pc);
    }
  }
}

std::string ObjectNames::numbered(const std::string& type) {
  return fmt::format("{}#{}", type, ++counts_[type]);
}

/// The first to ask for a name has it as it is.
std::string ObjectNames::made_unique(const std::string& name) {
  const int count = ++counts_[name];
  return count == 1 ? name : fmt::format("{}#{}", name, count);
}

std::string ObjectNames::name(const KnownObject& object) {
  if (object.start == trace_.instance) return "instance";
  const auto [known, is_new] =
      names_.try_emplace({object.block, object.start, object.type->name}, "array");
  std::string& text = known->second;
  if (!is_new) return text;
  if (!object.variable.empty()) return text = made_unique(object.variable);
  if (object.owner) return text = made_unique(field(steps_[*object.owner]));
  const std::string& type = object.type->name;
  if (object.type->kind == DataType::Kind::array) return text = numbered("array");
  return text = numbered(type.empty()
                             ? "struct"
                             : type.substr(std::min(type.find_first_not_of('_'), type.size() - 1)));
}

std::string ObjectNames::name(const Allocation& block, Moment moment) {
  if (block.address == trace_.instance) return "instance";
  if (const auto first = objects_.object_at(block.address, moment)) {
    // Unless the block is much larger, and so a pool of which that is only the first.
    if (block.size < 2 * first->size) return name(*first);
  }
  std::string& known = names_[{&block, 0, ""}];
  if (!known.empty()) return known;
  const Stack& stack = trace_.stacks.at(block.stack);
  const std::string type = stack.empty() ? "" : allocated_type(sources_.line(stack.front()));
  return known = numbered(type.size() > 1 ? type : "block");
}

ObjectNames::Located ObjectNames::locate(const TracedStep& step) {
  const std::uint64_t address = step.event.address;
  if (auto object = objects_.object_at(address, step.moment)) {
    if (object->start != trace_.instance && object->variable.empty())
      object = unwrapped(*object, address);
    const bool is_whole = step.event.kind == EventKind::free;
    return {name(*object), is_whole ? FieldPath{} : ObjectMap::field_of(step, *object)};
  }
  if (const Allocation* block = objects_.block_at(address, step.moment)) {
    const std::uint64_t offset = address - block->address;
    return {name(*block, step.moment), {offset == 0 ? "" : fmt::format("+{}", offset)}};
  }
  if (address < 4096) return {"null", {address == 0 ? "" : fmt::format("+{}", address)}};
  std::string& known = names_[{nullptr, address, ""}];
  if (known.empty()) known = numbered("variable");
  return {known, {}};
}

std::string ObjectNames::target(const TracedStep& step) {
  const auto [object, path] = locate(step);
  return object + path.text + path.detail;
}

std::string ObjectNames::field(const TracedStep& step) {
  const auto [object, path] = locate(step);
  return object + path.text;
}

std::optional<std::string> ObjectNames::pointer_name(const TracedStep& step, std::uint64_t address,
                                                     const DataType* target) {
  if (auto object = objects_.object_at(address, step.moment)) {
    const bool is_meant = target != nullptr && target->is_like(*object->type);
    if (!is_meant && object->start != trace_.instance && object->variable.empty())
      object = unwrapped(*object, address);
    const bool is_array = object->type->kind == DataType::Kind::array;
    const std::string path =
        field_at(*object->type, address - object->start, {Sought::Of::object}).text;
    if (path.empty() && !is_array) return name(*object);
    // Beside its own field, an array needs no more than its last name.
    const std::string whole = name(*object);
    const bool is_own = object->owner && whole.starts_with(field(step));
    return "&" + whole.substr(is_own ? whole.rfind('.') + 1 : 0) + (path.empty() ? "[0]" : path);
  }
  const Allocation* block = objects_.block_at(address, step.moment);
  if (block == nullptr) return std::nullopt;
  const std::uint64_t offset = address - block->address;
  return name(*block, step.moment) + (offset == 0 ? "" : fmt::format("+{}", offset));
}

std::string ObjectNames::value(const TracedStep& step, std::uint64_t value) {
  const Event& event = step.event;
  const FieldPath path = locate(step).path;
  if (event.size != sizeof value) return number_text(value, event.size, path.type);
  const bool is_pointer = path.type != nullptr && path.type->kind == DataType::Kind::pointer;
  const DataType* target = is_pointer ? objects_.target_of(*path.type) : nullptr;
  // No address reaches the high bits, and the low ones are free unless it is to something small.
  const bool is_to_small = target != nullptr && target->size % sizeof value != 0;
  const std::uint64_t marks = value & (0xFFFF'0000'0000'0000 | (is_to_small ? 0U : 7U));
  const std::string suffix =
      marks == 0 ? "" : fmt::format(fmt::runtime(marks < 8 ? "|{}" : "|{:#x}"), marks);
  if (const auto pointer = pointer_name(step, value - marks, target)) return *pointer + suffix;
  if (value == marks &&
      (is_pointer || pointer_fields_.contains(event.address) || pointer_sites_.contains(event.pc)))
    return "null" + suffix;
  return number_text(value, event.size, path.type);
}

}  // namespace hindsight

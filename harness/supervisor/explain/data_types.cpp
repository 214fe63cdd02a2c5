#include "harness/supervisor/explain/data_types.hpp"

#include <algorithm>
#include <filesystem>

#include "harness/common/system/toolchain_files.hpp"

namespace hindsight {
namespace {

std::string bare_name(Dwarf_Die entry) {
  const char* text = attribute_text(entry, DW_AT_name);
  const std::string name = text != nullptr ? text : "";
  return name.substr(0, name.find('<'));
}

bool is_alias_tag(int tag) {
  return tag == DW_TAG_typedef || tag == DW_TAG_const_type || tag == DW_TAG_volatile_type ||
         tag == DW_TAG_restrict_type || tag == DW_TAG_atomic_type;
}

DataType::Kind kind_of_number(Dwarf_Die entry) {
  switch (attribute_number(entry, DW_AT_encoding).value_or(0)) {
    case DW_ATE_boolean: return DataType::Kind::boolean;
    case DW_ATE_unsigned:
    case DW_ATE_unsigned_char: return DataType::Kind::unsigned_number;
    default: return DataType::Kind::signed_number;
  }
}

/// Nothing for a static member, or a virtual base, whose place varies.
std::optional<std::uint64_t> offset_of_member(Dwarf_Die member) {
  if (dwarf_hasattr(&member, DW_AT_declaration) != 0 ||
      dwarf_hasattr(&member, DW_AT_virtuality) != 0)
    return std::nullopt;
  if (const auto bits = attribute_number(member, DW_AT_data_bit_offset)) return *bits / 8;
  if (dwarf_hasattr(&member, DW_AT_data_member_location) == 0) return 0;  // in a union
  return attribute_number(member, DW_AT_data_member_location);
}

}  // namespace

bool DataType::is_open_ended() const {
  if (kind == Kind::array) return size <= element->size;
  return kind == Kind::record && !is_library && !members.empty() &&
         members.back().type->is_open_ended();
}

bool DataType::has_at(std::uint64_t offset, const DataType& part) const {
  if (offset == 0 && is_like(part)) return true;
  if (kind == Kind::array)
    return (offset < size || is_open_ended()) && element->has_at(offset % element->size, part);
  return std::ranges::any_of(members, [&](const Member& member) {
    return member.offset <= offset && member.type->has_at(offset - member.offset, part);
  });
}

const DataType* TypeTable::type_of(Dwarf_Die holder) {
  const auto entry = attribute_entry(holder, DW_AT_type);
  return entry ? read(*entry) : nullptr;
}

const DataType* TypeTable::target_of(const DataType& pointer) {
  return pointer.pointee ? read(*pointer.pointee) : nullptr;
}

const DataType* TypeTable::read(Dwarf_Die entry) {
  if (const auto known = types_.find(entry.addr); known != types_.end()) return &known->second;
  const int tag = dwarf_tag(&entry);
  if (is_alias_tag(tag)) {
    const DataType* type = type_of(entry);
    if (type == nullptr || !type->name.empty() || type->kind != DataType::Kind::record) return type;
    DataType named = *type;  // typedef struct { ... } name;
    named.name = bare_name(entry);
    return &(types_[entry.addr] = std::move(named));
  }
  if (tag == DW_TAG_array_type) return read_array(entry);
  DataType type{.name = bare_name(entry),
                .size = attribute_number(entry, DW_AT_byte_size).value_or(0)};
  if (tag == DW_TAG_pointer_type || tag == DW_TAG_reference_type ||
      tag == DW_TAG_rvalue_reference_type) {
    type = {.kind = DataType::Kind::pointer,
            .size = sizeof(void*),
            .pointee = attribute_entry(entry, DW_AT_type)};
  } else if (is_class_tag(tag) && type.size > 0) {
    type.kind = DataType::Kind::record;
    type.is_library = is_from_library(entry);
    read_members(entry, type);
  } else {
    type.kind = kind_of_number(entry);
  }
  return type.size > 0 ? &(types_[entry.addr] = std::move(type)) : nullptr;
}

/// One entry has all the dimensions. Each becomes an array of its own.
const DataType* TypeTable::read_array(Dwarf_Die entry) {
  const DataType* element = type_of(entry);
  const std::vector<Dwarf_Die> dimensions = children_of(entry);
  for (std::size_t i = dimensions.size(); i-- > 0;) {
    if (element == nullptr || element->size == 0) return nullptr;
    const auto last = attribute_number(dimensions[i], DW_AT_upper_bound);
    const std::uint64_t count =
        attribute_number(dimensions[i], DW_AT_count).value_or(last ? *last + 1 : 0);
    element =
        &(types_[i == 0 ? entry.addr : dimensions[i].addr] = {
              .kind = DataType::Kind::array, .size = count * element->size, .element = element});
  }
  return element;
}

void TypeTable::read_members(Dwarf_Die entry, DataType& record) {
  // libstdc++ keeps the value of a node or of a shared pointer as bytes, in one of these.
  const bool holds_value = record.name == "__aligned_membuf" || record.name == "__aligned_buffer";
  for (Dwarf_Die& child : children_of(entry)) {
    const int tag = dwarf_tag(&child);
    const bool holds_data = holds_value ? tag == DW_TAG_template_type_parameter
                                        : tag == DW_TAG_member || tag == DW_TAG_inheritance;
    const auto offset = holds_data ? offset_of_member(child) : std::nullopt;
    const DataType* type = offset ? type_of(child) : nullptr;
    if (type == nullptr || (type->kind == DataType::Kind::record && type->members.empty()))
      continue;
    const std::string name = tag == DW_TAG_member ? bare_name(child) : "";
    record.members.push_back({name.starts_with("_vptr") ? "vptr" : name, *offset, type});
  }
  std::ranges::stable_sort(record.members, {}, &DataType::Member::offset);
}

bool TypeTable::is_from_library(Dwarf_Die entry) {
  const char* file = dwarf_decl_file(&entry);
  if (file == nullptr) return false;
  const auto [known, is_new] = library_files_.try_emplace(file);
  if (is_new) known->second = is_toolchain_file(std::filesystem::path(file).lexically_normal());
  return known->second;
}

}  // namespace hindsight

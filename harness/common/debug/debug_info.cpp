#include "harness/common/debug/debug_info.hpp"

#include <elfutils/libdwelf.h>
#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <span>
#include <utility>

#include "harness/common/system/descriptor.hpp"

namespace hindsight {
namespace {

template <class Visit>
void for_each_extent(Dwarf_Die entry, Visit visit) {
  Dwarf_Addr base = 0;
  Dwarf_Addr start = 0;
  Dwarf_Addr end = 0;
  for (std::ptrdiff_t next = 0; (next = dwarf_ranges(&entry, next, &base, &start, &end)) > 0;) {
    if (start > 1 && start < end) visit(start, end);  // linkers put discarded code at 0 or 1
  }
}

template <class Extents>
auto* item_at(Extents& extents, std::uint64_t address) {
  const auto after = extents.upper_bound(address);
  const bool is_held = after != extents.begin() && address < std::prev(after)->second.end;
  return is_held ? &std::prev(after)->second.item : nullptr;
}

std::optional<std::uint64_t> fixed_address_of(Dwarf_Die variable) {
  Dwarf_Attribute location;
  Dwarf_Op* operations = nullptr;
  std::size_t count = 0;
  if (dwarf_getlocation(dwarf_attr(&variable, DW_AT_location, &location), &operations, &count) !=
          0 ||
      count != 1) {
    return std::nullopt;
  }
  if (operations->atom == DW_OP_addr) return operations->number;
  Dwarf_Attribute indexed;
  Dwarf_Addr address = 0;
  const bool is_indexed = operations->atom == DW_OP_addrx &&
                          dwarf_getlocation_attr(&location, operations, &indexed) == 0 &&
                          dwarf_formaddr(&indexed, &address) == 0;
  return is_indexed ? std::optional(address) : std::nullopt;
}

Dwarf_Die declaration_of(Dwarf_Die function) {
  for (const unsigned link : {DW_AT_abstract_origin, DW_AT_specification}) {
    if (dwarf_hasattr(&function, link) != 0)
      function = attribute_entry(function, link).value_or(function);
  }
  return function;
}

/// Outermost first. Entries do not point to their parents, but each comes after its own.
std::vector<Dwarf_Die> ancestors_of(Dwarf_Die entry) {
  std::vector<Dwarf_Die> ancestors;
  Dwarf_Die parent;
  if (dwarf_diecu(&entry, &parent, nullptr, nullptr) == nullptr) return {};
  for (;;) {
    const std::vector<Dwarf_Die> children = children_of(parent);
    const auto after = std::ranges::upper_bound(children, entry.addr, {}, &Dwarf_Die::addr);
    if (after == children.begin() || std::prev(after)->addr == entry.addr) return ancestors;
    parent = ancestors.emplace_back(*std::prev(after));
  }
}

std::string path_in(Dwarf_Die unit, const char* file) {
  const char* folder = attribute_text(unit, DW_AT_comp_dir);
  return (std::filesystem::path(folder != nullptr ? folder : "") / file).lexically_normal();
}

bool is_constructor(std::string_view function) {
  const std::size_t last = function.rfind("::");
  return last != std::string_view::npos &&
         function.substr(0, last).ends_with(function.substr(last + 2));
}

bool is_closing_brace(const Frame& frame) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(frame.file, ignored)) return false;
  std::ifstream source(frame.file);
  std::string text;
  for (std::uint32_t line = 0; line < frame.line; ++line) std::getline(source, text);
  const std::size_t start = text.find_first_not_of(" \t");
  return source && start != std::string::npos && text[start] == '}';
}

/// The line of the last statement of `frame`'s function whose code starts before `address`.
std::uint32_t statement_before(Dwarf_Die unit, std::uint64_t address, const Frame& frame) {
  Dwarf_Lines* rows = nullptr;
  std::size_t count = 0;
  std::uint32_t latest = frame.line;
  if (dwarf_getsrclines(&unit, &rows, &count) != 0) return latest;
  for (std::size_t i = 0; i < count; ++i) {  // they are in order of address
    Dwarf_Line* row = dwarf_onesrcline(rows, i);
    Dwarf_Addr start = 0;
    int number = 0;
    if (dwarf_lineaddr(row, &start) != 0 || start > address || dwarf_lineno(row, &number) != 0)
      break;
    const auto line = static_cast<std::uint32_t>(number);
    if (line <= frame.function_line || line >= frame.line) continue;
    const char* file = dwarf_linesrc(row, nullptr, nullptr);
    if (file != nullptr && path_in(unit, file) == frame.file) latest = line;
  }
  return latest;
}

}  // namespace

DebugInfo::DebugInfo(const std::string& library) {
  open(library);
  const void* id = nullptr;
  const ssize_t length =
      dwarf_ == nullptr && elf_ != nullptr ? dwelf_elf_gnu_build_id(elf_.get(), &id) : 0;
  if (length > 1) {
    const std::span bytes(static_cast<const std::uint8_t*>(id), static_cast<std::size_t>(length));
    open(fmt::format("/usr/lib/debug/.build-id/{:02x}/{:02x}.debug", bytes.front(),
                     fmt::join(bytes.subspan(1), "")));
  }
  if (dwarf_ == nullptr) return;
  Dwarf_Die entry;
  for (Dwarf_CU* next = nullptr;
       dwarf_get_units(dwarf_.get(), next, &next, nullptr, nullptr, &entry, nullptr) == 0;) {
    Unit& unit = units_.emplace_back(Unit{entry});
    for_each_extent(entry, [&](std::uint64_t start, std::uint64_t end) {
      if (unit_extents_.insert({start, {end, units_.size() - 1}}).second) unit.address = start;
    });
  }
}

void DebugInfo::open(const std::string& path) {
  elf_version(EV_CURRENT);
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  elf_.reset(file ? elf_begin(file.get(), ELF_C_READ_MMAP, nullptr) : nullptr);
  if (elf_ == nullptr) return;
  dwarf_.reset(dwarf_begin_elf(elf_.get(), DWARF_C_READ, nullptr));
  elf_cntl(elf_.get(), ELF_C_FDREAD);
}

DebugInfo::Unit* DebugInfo::unit_at(std::uint64_t address) {
  const std::size_t* number = item_at(unit_extents_, address);
  if (number == nullptr) return nullptr;
  Unit& unit = units_[*number];
  if (!std::exchange(unit.is_indexed, true)) index(unit.entry, unit);
  return &unit;
}

// libdw's own search for scopes would walk the whole unit for each address.
void DebugInfo::index(Dwarf_Die parent, Unit& unit) {
  for (Dwarf_Die& entry : children_of(parent)) {
    const int tag = dwarf_tag(&entry);
    if (tag == DW_TAG_variable) {
      if (const auto address = fixed_address_of(entry)) unit.statics.emplace(*address, entry);
    } else if (tag == DW_TAG_subprogram && dwarf_hasattr(&entry, DW_AT_declaration) == 0) {
      for_each_extent(entry, [&](std::uint64_t start, std::uint64_t end) {
        unit.functions.insert({start, {end, entry}});
      });
      index(entry, unit);
    } else if (tag == DW_TAG_namespace || tag == DW_TAG_lexical_block || is_class_tag(tag)) {
      index(entry, unit);
    }
  }
}

std::vector<Dwarf_Die> DebugInfo::scopes_at(std::uint64_t address) {
  Unit* unit = unit_at(address);
  const Dwarf_Die* function = unit != nullptr ? item_at(unit->functions, address) : nullptr;
  if (function == nullptr) return {};
  const auto holds_address = [&](Dwarf_Die& entry) {
    const int tag = dwarf_tag(&entry);
    return (tag == DW_TAG_inlined_subroutine || tag == DW_TAG_lexical_block) &&
           dwarf_haspc(&entry, address) > 0;
  };
  for (std::vector<Dwarf_Die> scopes{*function};;) {
    std::vector<Dwarf_Die> children = children_of(scopes.back());
    const auto inner = std::ranges::find_if(children, holds_address);
    if (inner == children.end()) return scopes;
    scopes.push_back(*inner);
  }
}

/// GCC gives no linkage name to a function that only its own file can call, such as a lambda. A
/// lambda goes by the name of the function around it.
const std::string& DebugInfo::name_of(Dwarf_Die function) {
  const Dwarf_Die declaration = declaration_of(function);
  const auto [known, is_new] = function_names_.try_emplace(declaration.addr);
  std::string& name = known->second;
  if (!is_new) return name;
  if (const char* symbol = attribute_text(function, DW_AT_linkage_name))
    return name = short_function_name(symbol);
  const auto plain_name = [](Dwarf_Die entry) {
    const char* text = attribute_text(entry, DW_AT_name);
    const std::string whole = text != nullptr ? text : "";
    return names_an_operator(whole) ? "operator" : whole.substr(0, whole.find('<'));
  };
  std::string scopes;
  for (Dwarf_Die& ancestor : ancestors_of(declaration)) {
    if (dwarf_tag(&ancestor) == DW_TAG_subprogram) return name = name_of(ancestor);
    if (const std::string part = plain_name(ancestor); !part.empty()) scopes += part + "::";
  }
  return name = scopes + plain_name(function);
}

Stack DebugInfo::frames_at(std::uint64_t address, std::string_view callee) {
  Unit* unit = unit_at(address);
  Dwarf_Line* row = unit != nullptr ? dwarf_getsrc_die(&unit->entry, address) : nullptr;
  Dwarf_Files* files = nullptr;
  int line = 0;
  if (dwarf_lineno(row, &line) != 0 || dwarf_getsrcfiles(&unit->entry, &files, nullptr) != 0)
    return {};
  const char* file = dwarf_linesrc(row, nullptr, nullptr);
  Stack stack;
  std::vector<Dwarf_Die> scopes = scopes_at(address);
  for (; !scopes.empty() && file != nullptr; scopes.pop_back()) {
    Dwarf_Die& scope = scopes.back();
    if (dwarf_tag(&scope) == DW_TAG_lexical_block) continue;
    stack.push_back(
        {path_in(unit->entry, file), static_cast<std::uint32_t>(line), name_of(scope),
         static_cast<std::uint32_t>(attribute_number(scope, DW_AT_decl_line).value_or(0))});
    file = dwarf_filesrc(files, attribute_number(scope, DW_AT_call_file).value_or(0), nullptr,
                         nullptr);
    line = static_cast<int>(attribute_number(scope, DW_AT_call_line).value_or(0));
  }
  // Assembly, and code that was compiled with line tables alone, may have no function.
  if (stack.empty() && file != nullptr)
    stack.push_back({path_in(unit->entry, file), static_cast<std::uint32_t>(line)});
  // GCC puts the constructor of a temporary in a braced list, as in `return {node, Guard(mutex)}`,
  // on the line that ends the function.
  for (Frame& frame : stack) {
    if (is_constructor(std::exchange(callee, frame.function)) && is_closing_brace(frame))
      frame.line = statement_before(unit->entry, address, frame);
  }
  return stack;
}

const std::map<std::uint64_t, Dwarf_Die>& DebugInfo::statics_beside(std::uint64_t address) {
  static const std::map<std::uint64_t, Dwarf_Die> none;
  const Unit* unit = unit_at(address);
  return unit != nullptr ? unit->statics : none;
}

std::vector<std::uint64_t> DebugInfo::unit_addresses() const {
  std::vector<std::uint64_t> addresses;
  for (const Unit& unit : units_) {
    if (unit.address != 0) addresses.push_back(unit.address);
  }
  return addresses;
}

}  // namespace hindsight

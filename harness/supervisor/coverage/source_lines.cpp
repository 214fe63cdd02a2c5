#include "harness/supervisor/coverage/source_lines.hpp"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <span>
#include <unordered_map>

#include "harness/common/system/toolchain_files.hpp"

namespace hindsight {
namespace {

/// What is known of an address, as the walk goes from the outermost function inwards.
struct Inlining {
  std::uint64_t address = 0;
  Dwarf_Die function{};  ///< The innermost so far.
  Stack frames;          ///< Those so far that are the user's, innermost first.
};

const char* text_attribute(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute;
  return dwarf_formstring(dwarf_attr_integrate(&entry, name, &attribute));
}

Dwarf_Word number_attribute(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word number = 0;
  dwarf_formudata(dwarf_attr_integrate(&entry, name, &attribute), &number);
  return number;
}

/// Reads one compilation unit in one walk. libdw's own search for scopes would walk it once for
/// each address.
class UnitReader {
 public:
  /// `places` are in ascending order.
  UnitReader(Dwarf_Die unit, std::span<Inlining> places) : unit_(unit), places_(places) {}

  void read(std::map<std::uint64_t, Stack>& frames) {
    const std::vector<Inlining*> own = places_within(unit_);
    if (own.empty() || dwarf_getsrcfiles(&unit_, &files_, nullptr) != 0) return;
    for (Inlining* place : own) *place = {place->address};
    visit_children(unit_, false);
    for (Inlining* place : own) {
      Dwarf_Line* row = dwarf_getsrc_die(&unit_, place->address);
      int line = 0;
      if (row == nullptr || dwarf_lineno(row, &line) != 0) continue;
      note_line(*place, dwarf_linesrc(row, nullptr, nullptr), static_cast<Dwarf_Word>(line));
      // Line 0 means code that the compiler made from several lines.
      if (!place->frames.empty() && place->frames.front().line != 0)
        frames[place->address] = std::move(place->frames);
    }
  }

 private:
  std::vector<Inlining*> places_within(Dwarf_Die& entry) const {
    std::vector<Inlining*> within;
    Dwarf_Addr base = 0;
    Dwarf_Addr start = 0;
    Dwarf_Addr end = 0;
    for (std::ptrdiff_t next = 0; (next = dwarf_ranges(&entry, next, &base, &start, &end)) > 0;) {
      if (start <= 1) continue;  // linkers put the code that they discard there
      auto place = std::ranges::lower_bound(places_, start, {}, &Inlining::address);
      for (; place != places_.end() && place->address < end; ++place) within.push_back(&*place);
    }
    return within;
  }

  /// `has_places` says whether the function around them holds any. Even if not, a class that is
  /// local to it may have functions that do.
  void visit_children(Dwarf_Die& parent, bool has_places) {
    Dwarf_Die entry;
    for (int end = dwarf_child(&parent, &entry); end == 0; end = dwarf_siblingof(&entry, &entry)) {
      switch (dwarf_tag(&entry)) {
        case DW_TAG_subprogram:
          if (dwarf_hasattr(&entry, DW_AT_declaration) == 0) visit_children(entry, enter(entry));
          break;
        case DW_TAG_inlined_subroutine:
          if (has_places && enter(entry)) visit_children(entry, true);
          break;
        case DW_TAG_lexical_block:
        case DW_TAG_namespace:
        case DW_TAG_class_type:
        case DW_TAG_structure_type:
        case DW_TAG_union_type: visit_children(entry, has_places); break;
        default: break;
      }
    }
  }

  /// Makes it the innermost function of the places that it holds, and says whether there are any.
  bool enter(Dwarf_Die& function) {
    const std::vector<Inlining*> within = places_within(function);
    for (Inlining* place : within) {
      if (dwarf_tag(&function) == DW_TAG_inlined_subroutine) {
        const Dwarf_Word file = number_attribute(function, DW_AT_call_file);
        note_line(*place, dwarf_filesrc(files_, file, nullptr, nullptr),
                  number_attribute(function, DW_AT_call_line));
      }
      place->function = function;
    }
    return !within.empty();
  }

  void note_line(Inlining& place, const char* file, Dwarf_Word line) {
    if (file == nullptr) return;
    const auto [known, is_new] = users_paths_.try_emplace(file);
    if (is_new) {
      const char* folder = text_attribute(unit_, DW_AT_comp_dir);
      const std::string path =
          (std::filesystem::path(folder != nullptr ? folder : "") / file).lexically_normal();
      if (!is_toolchain_file(path)) known->second = path;
    }
    if (known->second.empty()) return;
    const Dwarf_Word start =
        place.function.addr != nullptr ? number_attribute(place.function, DW_AT_decl_line) : 0;
    place.frames.insert(place.frames.begin(),
                        {known->second, static_cast<std::uint32_t>(line),
                         name_of_function(place.function), static_cast<std::uint32_t>(start)});
  }

  const std::string& name_of_function(Dwarf_Die& function) {
    const char* symbol = nullptr;
    for (const unsigned name : {DW_AT_linkage_name, DW_AT_name}) {
      if (symbol == nullptr && function.addr != nullptr) symbol = text_attribute(function, name);
    }
    const auto [known, is_new] = short_names_.try_emplace(symbol);
    if (is_new) known->second = short_function_name(symbol);
    return known->second;
  }

  Dwarf_Die unit_;
  std::span<Inlining> places_;
  Dwarf_Files* files_ = nullptr;
  // Both go by the address of libdw's text. A path is empty if the file is not the user's.
  std::unordered_map<const char*, std::string> users_paths_;
  std::unordered_map<const char*, std::string> short_names_;
};

}  // namespace

std::optional<std::map<std::uint64_t, Stack>> users_frames(
    const ElfFile& library, const std::vector<std::uint64_t>& addresses) {
  const std::unique_ptr<Dwarf, int (*)(Dwarf*)> debug(
      dwarf_begin_elf(library.handle(), DWARF_C_READ, nullptr), dwarf_end);
  if (debug == nullptr) return std::nullopt;
  std::vector<Inlining> places;
  places.reserve(addresses.size());
  for (const std::uint64_t address : addresses) places.push_back({address});
  std::ranges::sort(places, {}, &Inlining::address);

  std::map<std::uint64_t, Stack> frames;
  Dwarf_Die entry;
  for (Dwarf_CU* unit = nullptr;
       dwarf_get_units(debug.get(), unit, &unit, nullptr, nullptr, &entry, nullptr) == 0;) {
    UnitReader(entry, places).read(frames);
  }
  return frames;
}

}  // namespace hindsight

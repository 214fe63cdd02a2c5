#include "harness/supervisor/plugins/object_cache.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <set>
#include <thread>

#include "checkers/base/text.hpp"
#include "harness/common/system/cores.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/plugins/cache_entries.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/elf_file.hpp"
#include "harness/supervisor/system/locations.hpp"

namespace hindsight {
namespace {

const char* object_name(Flavour flavour) {
  return flavour == Flavour::plain ? "unit.o" : "unit.hooked.o";
}

/// What a C++ symbol of a function outside any namespace is called in C, or "".
std::string_view c_name_of(std::string_view symbol) {
  if (!symbol.starts_with("_Z")) return {};
  std::size_t length = 0;
  std::size_t start = 2;
  for (; start < symbol.size() && symbol[start] >= '0' && symbol[start] <= '9'; ++start)
    length = 10 * length + static_cast<std::size_t>(symbol[start] - '0');
  return symbol.substr(start, length);
}

}  // namespace

template <class Work>
void ObjectCache::for_each_unit(const Work& work) const {
  std::vector<std::exception_ptr> errors(units_.size());
  std::atomic<std::size_t> next{0};
  const auto serve = [&] {
    for (std::size_t unit = next++; unit < units_.size(); unit = next++) {
      try {
        work(unit);
      } catch (...) {
        errors[unit] = std::current_exception();
        next = units_.size();
      }
    }
  };
  {
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < std::min<std::size_t>(available_cores(), units_.size()))
      helpers.emplace_back(serve);
    serve();
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

ObjectCache::ObjectCache(const Compiler& compiler, std::filesystem::path directory)
    : compiler_(compiler),
      units_(compiler.units().all()),
      directory_(std::move(directory)),
      fingerprints_(units_.size()) {
  for_each_unit(
      [&](std::size_t unit) { fingerprints_[unit] = compiler_.fingerprint(units_[unit]); });
}

std::string ObjectCache::fingerprint() const {
  return digest(packed(compiler_.units().with_objects(fingerprints_)));
}

std::filesystem::path ObjectCache::entry_of(std::size_t unit) const {
  return cache_folder() / "plugins" /
         digest(packed({"object", fingerprints_[unit], directory_, HINDSIGHT_VERSION}));
}

std::vector<std::string> ObjectCache::missing() const {
  std::vector<std::string> names;
  for (std::size_t unit = 0; unit < units_.size(); ++unit) {
    const auto has = [&](Flavour flavour) {
      return !intact_file(entry_of(unit), object_name(flavour)).empty();
    };
    if (!has(Flavour::plain) || !has(Flavour::hooked))
      names.push_back(std::filesystem::path(units_[unit].file).filename());
  }
  return names;
}

ObjectCache::Objects ObjectCache::get_one(std::size_t unit, Flavour flavour) const {
  const std::filesystem::path entry = entry_of(unit);
  const char* name = object_name(flavour);
  std::error_code ignored;
  std::filesystem::create_directories(entry, ignored);
  std::filesystem::last_write_time(entry, std::filesystem::file_time_type::clock::now(), ignored);
  if (const std::filesystem::path cached = intact_file(entry, name); !cached.empty())
    return {{cached}};

  const TemporaryFolder draft(entry.parent_path());
  Objects made{.warnings = compiler_.compile(units_[unit], flavour, draft.path() / name)};
  require_whole_output(draft.path() / name);
  made.are_current = compiler_.fingerprint(units_[unit]) == fingerprints_[unit];
  // The object of a file that was being edited is good for this run, but must not be found again.
  made.files = {
      store_file(draft.path(), name,
                 made.are_current ? entry : entry / ("edited-" + digest(draft.path().string())))};
  return made;
}

void ObjectCache::require_c_linkage(const std::vector<std::string>& objects) const {
  std::set<std::string, std::less<>> defined_in_c;
  std::set<std::string> defined_in_cxx;
  std::set<std::string> needed;
  for (std::size_t unit = 0; unit < units_.size(); ++unit) {
    const ElfFile object(objects[unit]);
    for (const ElfSymbol& symbol : object.symbols(SHT_SYMTAB)) {
      if (symbol.local) continue;
      if (!symbol.defined) needed.emplace(symbol.name);
      if (symbol.defined && units_[unit].is_c) defined_in_c.emplace(symbol.name);
      if (symbol.defined && !units_[unit].is_c) defined_in_cxx.emplace(symbol.name);
    }
  }
  for (const std::string& symbol : needed) {
    if (defined_in_cxx.contains(symbol) || !defined_in_c.contains(c_name_of(symbol))) continue;
    throw InputError(fmt::format(
        R"({} is defined in C, but called as C++. Include its header inside extern "C" {{ }})",
        c_name_of(symbol)));
  }
}

ObjectCache::Objects ObjectCache::get(Flavour flavour) const {
  if (units_.size() == 1) return {{units_.front().file}};
  std::vector<Objects> each(units_.size());
  for_each_unit([&](std::size_t unit) { each[unit] = get_one(unit, flavour); });
  Objects all;
  for (const Objects& one : each) {
    all.files.push_back(one.files.front());
    if (all.warnings.empty()) all.warnings = one.warnings;
    all.are_current = all.are_current && one.are_current;
  }
  if (compiler_.units().mixes_languages() && !units_.front().is_c) require_c_linkage(all.files);
  return all;
}

bool ObjectCache::is_current(const Objects& objects) const {
  return units_.size() == 1 ? compiler_.fingerprint(units_.front()) == fingerprints_.front()
                            : objects.are_current;
}

}  // namespace hindsight

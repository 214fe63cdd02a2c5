#include "harness/supervisor/explain/object_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace hindsight {
namespace {

bool is_name_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == ':';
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

ObjectNames::ObjectNames(const Trace& trace, SourceFiles& sources)
    : trace_(trace), sources_(sources) {
  for (const Allocation& block : trace.allocations) blocks_.emplace(block.address, &block);
  for (std::size_t i = 0; i < trace.events.size(); ++i) {
    const Event& event = trace.events[i];
    if (block_at(event.before, i) != nullptr || block_at(event.after, i) != nullptr) {
      pointer_fields_.insert(event.address);
      pointer_sites_.insert(event.pc);
    }
  }
}

/// Of the blocks that have been there, the latest by the event at `index`. Its end counts too.
const Allocation* ObjectNames::block_at(std::uint64_t address, std::size_t index) const {
  for (auto next = blocks_.upper_bound(address); next != blocks_.begin();) {
    const Allocation* block = (--next)->second;
    if (block->events_before > index) continue;
    return address - block->address <= block->size ? block : nullptr;
  }
  return nullptr;
}

std::string ObjectNames::numbered(const std::string& type) {
  return fmt::format("{}#{}", type, ++counts_[type]);
}

std::string ObjectNames::name(const Allocation& block) {
  std::string& known = block_names_[&block];
  if (!known.empty()) return known;
  const Stack& stack = trace_.stacks.at(block.stack);
  if (stack.empty() && ++counts_["instance"] == 1)
    return known = "instance";  // the adapter's binding made it
  const std::string type = stack.empty() ? "" : allocated_type(sources_.line(stack.front()));
  return known = numbered(type.size() > 1 ? type : "block");
}

std::string ObjectNames::address(std::size_t index) {
  const std::uint64_t address = trace_.events.at(index).address;
  if (const Allocation* block = block_at(address, index)) {
    return address == block->address ? name(*block)
                                     : fmt::format("{}+{}", name(*block), address - block->address);
  }
  if (address < 4096) return address == 0 ? "null" : fmt::format("null+{}", address);
  std::string& known = other_names_[address];
  if (known.empty()) known = numbered("variable");
  return known;
}

std::string ObjectNames::value(std::size_t index, std::uint64_t value) {
  const Event& event = trace_.events.at(index);
  const std::uint64_t marks = value % 8;
  const std::string suffix = marks == 0 ? "" : fmt::format("|{}", marks);
  if (const Allocation* block = block_at(value, index + 1)) {
    const std::uint64_t offset = value - marks - block->address;
    return name(*block) + (offset == 0 ? "" : fmt::format("+{}", offset)) + suffix;
  }
  if (value < 8 && (pointer_fields_.contains(event.address) || pointer_sites_.contains(event.pc)))
    return "null" + suffix;
  const auto as_signed =
      event.size == 4 ? static_cast<std::int32_t>(value) : static_cast<std::int64_t>(value);
  const bool is_modest = as_signed > -(1 << 20) && as_signed < std::int64_t{1} << 32;
  return is_modest ? std::to_string(as_signed) : fmt::format("{:#x}", value);
}

}  // namespace hindsight

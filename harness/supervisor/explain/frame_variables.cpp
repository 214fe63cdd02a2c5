#include "harness/supervisor/explain/frame_variables.hpp"

#include <string_view>

namespace hindsight {
namespace {

using Word = std::uint64_t;

std::span<const Dwarf_Op> location_at(Dwarf_Die entry, unsigned name, std::uint64_t address) {
  Dwarf_Attribute attribute;
  Dwarf_Op* operations = nullptr;
  std::size_t count = 0;
  if (dwarf_getlocation_addr(dwarf_attr(&entry, name, &attribute), address, &operations, &count,
                             1) != 1)
    return {};
  return {operations, count};
}

/// Runs the DWARF expressions that compilers give for pointers. Any other has no result, and nor
/// has one that needs a register or memory that was not recorded.
class LocationMachine {
 public:
  LocationMachine(const FrameState& frame, std::span<const Dwarf_Op> frame_base) : frame_(frame) {
    base_ = run(frame_base);
  }

  std::optional<Word> value_at(std::span<const Dwarf_Op> location) {
    const std::optional<Word> result = run(location);
    if (!result || is_register(location.back()) || location.back().atom == DW_OP_stack_value)
      return result;
    return word_at(*result);
  }

 private:
  static bool is_register(const Dwarf_Op& op) {
    return op.atom >= DW_OP_reg0 && op.atom <= DW_OP_reg31;
  }

  static std::optional<Word> plus(std::optional<Word> word, Word more) {
    return word ? std::optional(*word + more) : std::nullopt;
  }

  [[nodiscard]] std::optional<Word> in_register(int number) const {
    const auto index = static_cast<std::size_t>(number);
    if ((frame_.known_registers >> index & 1U) == 0) return std::nullopt;
    return frame_.registers.at(index);
  }

  [[nodiscard]] std::optional<Word> word_at(Word address) const {
    const Word index = (address - frame_.stack_pointer) / sizeof(Word);
    if (address % sizeof(Word) != 0 || address >= frame_.frame_end || index >= frame_.words.size())
      return std::nullopt;
    return frame_.words.at(index);
  }

  std::optional<Word> run(std::span<const Dwarf_Op> location) {
    stack_.clear();
    for (const Dwarf_Op& op : location) {
      const std::optional<Word> result = apply(op);
      if (!result) return std::nullopt;
      stack_.push_back(*result);
    }
    return pop();
  }

  std::optional<Word> pop() {
    if (stack_.empty()) return std::nullopt;
    const Word top = stack_.back();
    stack_.pop_back();
    return top;
  }

  std::optional<Word> apply(const Dwarf_Op& op) {
    if (is_register(op)) return in_register(op.atom - DW_OP_reg0);
    if (op.atom >= DW_OP_breg0 && op.atom <= DW_OP_breg31)
      return plus(in_register(op.atom - DW_OP_breg0), op.number);
    if (op.atom >= DW_OP_lit0 && op.atom <= DW_OP_lit31) return op.atom - DW_OP_lit0;
    if (op.atom >= DW_OP_const1u && op.atom <= DW_OP_consts) return op.number;
    if (op.atom == DW_OP_fbreg) return plus(base_, op.number);
    if (op.atom == DW_OP_call_frame_cfa) return frame_.frame_end;
    const std::optional<Word> top = pop();
    if (!top || op.atom == DW_OP_stack_value) return top;
    if (op.atom == DW_OP_plus_uconst) return *top + op.number;
    if (op.atom == DW_OP_deref) return word_at(*top);
    const std::optional<Word> below = pop();
    return below ? combine(op.atom, *below, *top) : std::nullopt;
  }

  static std::optional<Word> combine(unsigned operation, Word left, Word right) {
    switch (operation) {
      case DW_OP_plus: return left + right;
      case DW_OP_minus: return left - right;
      case DW_OP_mul: return left * right;
      case DW_OP_and: return left & right;
      case DW_OP_shl: return right < 64 ? left << right : 0;
      default: return std::nullopt;
    }
  }

  const FrameState& frame_;
  std::optional<Word> base_;
  std::vector<Word> stack_;
};

}  // namespace

FrameVariables::Site FrameVariables::read_site(std::uint64_t return_address) {
  // GCC ends the life of an argument's register at the call's last byte, so ask about the one
  // before.
  const std::uint64_t address = return_address - load_bias_ - 2;
  const std::vector<Dwarf_Die> scopes = debug_.scopes_at(address);
  if (scopes.empty()) return {};
  Site site{location_at(scopes.front(), DW_AT_frame_base, address)};
  for (const Dwarf_Die& scope : scopes) {
    for (Dwarf_Die& entry : children_of(scope)) {
      const int tag = dwarf_tag(&entry);
      if (tag != DW_TAG_variable && tag != DW_TAG_formal_parameter) continue;
      const Location location = location_at(entry, DW_AT_location, address);
      const DataType* type = location.empty() ? nullptr : types_.type_of(entry);
      const DataType* target = type != nullptr ? types_.target_of(*type) : nullptr;
      if (target == nullptr || target->kind != DataType::Kind::record || target->members.empty())
        continue;
      const char* name = attribute_text(entry, DW_AT_name);
      site.variables.push_back(
          {location, target, name != nullptr && std::string_view(name) == "this"});
    }
  }
  return site;
}

std::vector<TypedPointer> FrameVariables::pointers_in(const FrameState& frame) {
  const auto [known, is_new] = sites_.try_emplace(frame.return_address);
  if (is_new) known->second = read_site(frame.return_address);
  LocationMachine machine(frame, known->second.frame_base);
  std::vector<TypedPointer> pointers;
  for (const Variable& variable : known->second.variables) {
    if (const auto value = machine.value_at(variable.location))
      pointers.push_back({*value, variable.target, variable.is_this});
  }
  return pointers;
}

}  // namespace hindsight

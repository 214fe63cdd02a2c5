// The pointers that a frame's variables held, by the debug information's account of where each is.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "harness/common/debug/debug_info.hpp"
#include "harness/common/protocol/observations.hpp"
#include "harness/supervisor/explain/data_types.hpp"

namespace hindsight {

struct TypedPointer {
  std::uint64_t value;
  const DataType* target;  ///< A struct, class or union.
  bool is_this;
};

/// For one library.
class FrameVariables {
 public:
  FrameVariables(DebugInfo& debug, std::uint64_t load_bias, TypeTable& types)
      : debug_(debug), load_bias_(load_bias), types_(types) {}

  /// References too, and those of inlined functions. Any that the optimiser has lost are left out.
  std::vector<TypedPointer> pointers_in(const FrameState& frame);

 private:
  using Location = std::span<const Dwarf_Op>;

  struct Variable {
    Location location;
    const DataType* target;
    bool is_this;
  };
  struct Site {
    Location frame_base;
    std::vector<Variable> variables;
  };

  Site read_site(std::uint64_t return_address);

  DebugInfo& debug_;
  std::uint64_t load_bias_;
  TypeTable& types_;
  std::map<std::uint64_t, Site> sites_;
};

}  // namespace hindsight

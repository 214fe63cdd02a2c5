// The structure's code that has no hooks, and so may order threads without our seeing it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/controlled/process/address_space.hpp"
#include "harness/controlled/process/libraries.hpp"

namespace hindsight {

/// Finds out when a library that is not instrumented runs, by making its code fault.
class UnseenCode {
 public:
  /// Without `guard`, a library that is not instrumented runs unnoticed.
  void survey(const dl_phdr_info& library, bool guard);

  [[nodiscard]] bool is_instrumented(const void* pc) const;

  /// For the handler of a fault. True if `address` is in a library's code, which may now run.
  bool let_run(const void* address);
  /// Whether any library may have run since `close`. Each starts open.
  [[nodiscard]] bool is_open() const { return any_open_; }
  /// Makes them all fault again. Returns the name of one that was open, if one was.
  std::string_view close();

 private:
  struct Library {
    std::string name;
    Range code;
    bool open = true;
  };

  std::vector<Range> instrumented_;
  std::vector<Library> others_;
  bool any_open_ = false;
};

}  // namespace hindsight

// The structure's code that has no hooks, and so may order threads without our seeing it.
#pragma once

#include <cstdint>
#include <optional>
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
  /// Whether any library may have run since `close`.
  [[nodiscard]] bool is_open() const { return any_open_; }
  /// Returns the name of a library that was open, if one was.
  std::string_view close();

  /// The address of an atomic instruction or a fence in instrumented code, as inline assembly
  /// leaves. It knows only x86-64.
  [[nodiscard]] std::optional<std::uintptr_t> find_unhooked_atomic() const;

  /// Whether instrumented code may order threads in ways that no hook sees, at any time.
  [[nodiscard]] bool hides_ordering() const { return hides_ordering_; }
  void note_hidden_ordering() { hides_ordering_ = true; }

  /// Whether any instrumented code uses the __sync built-ins. They are full barriers, but reach the
  /// hooks as seq_cst operations, which are less.
  [[nodiscard]] bool has_sync_builtins() const { return has_sync_builtins_; }

 private:
  struct Library {
    std::string name;
    Range code;
    bool open = false;
  };

  std::vector<Range> instrumented_;
  std::vector<Library> others_;
  bool any_open_ = false;
  bool hides_ordering_ = false;
  bool has_sync_builtins_ = false;
};

}  // namespace hindsight

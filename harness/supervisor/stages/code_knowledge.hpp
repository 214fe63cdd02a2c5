// Keeps a run from accusing a structure of a stale read that its code does not allow. Three things
// that no single round shows can forbid one:
//
// - Code without hooks may order threads unseen. No read may then be stale.
// - Source that was written for x86-64 would be other code on ARM. Its ordinary and volatile
//   accesses keep x86-64's order there. If it also has a compiler barrier that no hook sees, which
//   may stand for a fence, ARM is left out.
// - An early load's address may depend on a load before it: see load_addresses.hpp.
//
// Some of that shows only as rounds run, so a failure may have to be dropped.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "harness/supervisor/plugins/portability.hpp"
#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

class CodeKnowledge {
 public:
  /// The structure must outlive it.
  explicit CodeKnowledge(const Structure& structure) : structure_(structure) {}

  /// Runs the stage within what is known, and learns from it.
  StageResult run(const RunOptions& options, Stage stage, const StageListener& listener = {});
  /// Narrows the stage to what is known.
  void prepare(const RunOptions& options, Stage& stage);

  /// Whether the failure rests on something that has since turned out to be forbidden.
  [[nodiscard]] bool rules_out(const SavedRound& failed) const;

  /// Whether some stage has kept to x86-64's order on ARM.
  [[nodiscard]] bool has_kept_x86_order() const { return has_kept_x86_order_; }
  /// As in "it runs x86-64 assembly", if so. Not yet printable.
  [[nodiscard]] std::string why_for_x86() const;
  /// The models that some stage was asked for, and did not get.
  [[nodiscard]] MemoryModels withheld() const { return withheld_; }
  /// As in "the plug-in has x.o, which is not instrumented". Not yet printable.
  [[nodiscard]] std::string why_withheld() const;

 private:
  void read_code();
  [[nodiscard]] MemoryModels forbidden() const;
  [[nodiscard]] bool is_for_x86() const;
  void learn(const StageResult& result);
  void seek_again(const RunOptions& options, StageResult& result);
  void survey(const RunOptions& options);

  const Structure& structure_;
  std::optional<PortabilitySigns> signs_;  // once the code has been read
  std::string hidden_ordering_;
  bool ran_assembly_ = false;
  std::map<std::uint64_t, bool> is_fixed_load_;  // by StrongerOrder::place
  std::uint64_t machine_rounds_ = 0;             // of the workload
  MemoryModels withheld_;
  bool has_kept_x86_order_ = false;
};

}  // namespace hindsight

// A campaign that is ready to run: its plan, and how to run each job.
#pragma once

#include <map>
#include <vector>

#include "harness/supervisor/campaigns/matrix.hpp"
#include "harness/supervisor/campaigns/plan.hpp"
#include "harness/supervisor/campaigns/tested_code.hpp"

namespace hindsight {

struct CellSetup {
  std::size_t structure = 0;
  std::size_t variant = 0;
  std::uint32_t threads = 0;  ///< The variant's, within the structure's limit.
  Settings settings;
};

struct Campaign {
  Matrix matrix;
  std::vector<Structure> structures;
  std::map<const Plugin*, TestedCode> code;  ///< As it was when the plan was made.
  CampaignPlan plan;
  std::vector<CellSetup> setups;  ///< By cell.

  [[nodiscard]] const CellSetup& setup(std::size_t job) const {
    return setups[plan.cell_index(job)];
  }
  [[nodiscard]] const Structure& structure(std::size_t job) const {
    return structures[setup(job).structure];
  }
  /// The same for every job.
  [[nodiscard]] Budget budget() const { return matrix.variants.front().options.budget; }

  [[nodiscard]] bool uses_real_threads(std::size_t job) const;
  /// `pool` is how many cores all the jobs share.
  [[nodiscard]] std::uint32_t cores(std::size_t job, std::uint32_t pool) const;
  /// Whether it has several real threads and only one core for them.
  [[nodiscard]] bool has_threads_on_one_core(std::size_t job, std::uint32_t pool) const;
  [[nodiscard]] RunOptions options(std::size_t job, std::uint32_t pool) const;

  /// Throws InputError if code that the job loads has been written since the plan was made. Its
  /// result would be filed under code that it did not test.
  void require_unchanged(std::size_t job) const;
};

}  // namespace hindsight

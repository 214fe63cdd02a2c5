// The jobs of a campaign: each cell of its matrix, on each seed.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace hindsight {

/// Its texts are printable. No two cells of a plan have the same structure and column.
struct MatrixCell {
  std::string structure;
  std::string column;  ///< "hot-key pct threads=2 capacity=4"
  /// Differs when the structure's code, an option or Hindsight's own code does.
  std::string key;

  bool operator==(const MatrixCell&) const = default;
};

/// Jobs are numbered in the order in which they run: every cell on one seed before any on the next.
struct CampaignPlan {
  std::string name;                  ///< Printable, as is the rest.
  std::uint64_t started = 0;         ///< In microseconds since 1970.
  std::vector<std::string> options;  ///< Those of `run` that all jobs have, as words for a shell.
  std::vector<MatrixCell> cells;
  std::vector<std::uint64_t> seeds;
  std::vector<std::string> remarks;  ///< Where the cells differ from what the file asks, and why.

  [[nodiscard]] std::size_t jobs() const { return cells.size() * seeds.size(); }
  [[nodiscard]] std::size_t cell_index(std::size_t job) const { return job % cells.size(); }
  [[nodiscard]] const MatrixCell& cell(std::size_t job) const { return cells[cell_index(job)]; }
  [[nodiscard]] std::uint64_t seed(std::size_t job) const { return seeds[job / cells.size()]; }

  /// "link/btree hot-key pct threads=2 capacity=4 seed=1"
  [[nodiscard]] std::string job_name(std::size_t job) const {
    return cell(job).structure + " " + cell(job).column + " seed=" + std::to_string(seed(job));
  }

  /// Compares jobs by name alone, so the code and the shared options may differ.
  [[nodiscard]] bool has_all_jobs_of(const CampaignPlan& other) const;
};

/// Jobs are dealt out in turn, so that no shard has two more than another.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;

  [[nodiscard]] bool has(std::size_t job) const { return job % count == index; }
};

}  // namespace hindsight

// Shares work between small rounds and deep ones. They get half each, unless only one kind is still
// finding new code, which then gets two thirds. The other keeps a third, since a bug may need an
// unusual order of lines that have all run.
#pragma once

#include <cstdint>

namespace hindsight {

class WorkShares {
 public:
  /// Small rounds do `head_start` units of work before any deep round does.
  explicit WorkShares(std::int64_t head_start) : owed_(-head_start) {}

  /// `gained` says whether the round was the first to run some place, or to race it.
  void note_small_round(std::uint64_t work, bool gained) {
    small_.add(work, gained);
    owed_ += static_cast<std::int64_t>(work);
  }
  void note_deep_round(std::uint64_t work, bool gained) {
    deep_.add(work, gained);
    owed_ -= static_cast<std::int64_t>(work * small_.weight() / deep_.weight());
  }

  /// The work that deep rounds have yet to get, which is negative while they are ahead.
  [[nodiscard]] std::int64_t owed_to_deep() const { return owed_; }

 private:
  struct Account {
    std::uint64_t work = 0;
    std::uint64_t work_at_last_gain = 0;

    void add(std::uint64_t more, bool gained) {
      work += more;
      if (gained) work_at_last_gain = work;
    }
    /// It is still finding new code if it found some in the later half of its work.
    [[nodiscard]] std::uint64_t weight() const { return 2 * work_at_last_gain >= work ? 2 : 1; }
  };

  Account small_;
  Account deep_;
  std::int64_t owed_;
};

}  // namespace hindsight

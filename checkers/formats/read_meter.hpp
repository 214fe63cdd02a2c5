// Keeps the reading of a file within its limits.
#pragma once

#include "checkers/formats/reader.hpp"

namespace hindsight {

class ReadMeter {
 public:
  ReadMeter(const TextSource& source, const ReadOptions& options)
      : source_(source), options_(options) {}

  /// Call it after each record. Now and then it polls the limits, and reports progress.
  bool is_past_limit(const History& history, std::size_t other_bytes = 0) {
    const bool has_read_much = source_.bytes_read() - polled_at_ > bytes_between_polls;
    if (++records_ % records_between_polls != 0 && !has_read_much) return false;
    polled_at_ = source_.bytes_read();
    const std::vector<Operation>& list = history.operations;
    if (options_.progress) options_.progress(list.size());
    // Growing the list of operations briefly holds it twice.
    const bool grows_soon = list.capacity() - list.size() <= records_between_polls;
    const std::size_t bytes =
        history.bytes() + other_bytes + (grows_soon ? list.size() * sizeof(Operation) : 0);
    limit_ = options_.limits.postponed(source_.time_waited()).exceeded(0, bytes);
    return limit_ != Limit::none;
  }

  [[nodiscard]] Limit limit() const { return limit_; }

 private:
  static constexpr std::size_t records_between_polls = 1024;
  static constexpr std::size_t bytes_between_polls = std::size_t{1} << 20U;

  const TextSource& source_;
  const ReadOptions& options_;
  std::size_t polled_at_ = 0;
  std::size_t records_ = 0;
  Limit limit_ = Limit::none;
};

}  // namespace hindsight

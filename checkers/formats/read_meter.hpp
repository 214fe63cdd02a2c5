// Keeps the reading of a file within its limits.
#pragma once

#include <exception>

#include "checkers/formats/reader.hpp"

namespace hindsight {

/// Ends the reading. `read_history` catches it.
struct ReadLimitReached : std::exception {
  explicit ReadLimitReached(Limit reached) : limit(reached) {}
  Limit limit;
};

/// The memory counted is that of the history being built, and what the readers declare beside it.
class ReadMeter {
 public:
  ReadMeter(const TextSource& source, const ReadOptions& options, const History& history)
      : source_(source), options_(options), history_(history) {}

  /// Call it after each record, with what the reader holds beside the history. Now and then it
  /// reports progress, and throws ReadLimitReached if a limit is past.
  void count_record(std::size_t reader_bytes, std::size_t records = 1) {
    reader_bytes_ = reader_bytes;
    const bool has_read_much = source_.bytes_read() - polled_at_ > bytes_between_polls;
    unpolled_records_ += records;
    if (unpolled_records_ < records_between_polls && !has_read_much) return;
    unpolled_records_ = 0;
    polled_at_ = source_.bytes_read();
    const std::vector<Operation>& list = history_.operations;
    if (options_.progress) options_.progress(list.size());
    // Growing the list of operations briefly holds it twice.
    const bool grows_soon = list.capacity() - list.size() <= records_between_polls;
    require_room(grows_soon ? list.size() * sizeof(Operation) : 0);
  }

  /// Call it before taking `bytes` more for a while. Throws ReadLimitReached if a limit is past.
  void require_room(std::size_t bytes) const {
    const Limit limit = options_.limits.postponed(source_.time_waited())
                            .exceeded(0, history_.bytes() + reader_bytes_ + bytes);
    if (limit != Limit::none) throw ReadLimitReached(limit);
  }

  /// The same for one record. Those of a usual size take too little to be worth the test.
  void require_room_for_record(std::size_t bytes) const {
    if (bytes > usual_record_bytes) require_room(bytes);
  }

 private:
  static constexpr std::size_t records_between_polls = 1024;
  static constexpr std::size_t bytes_between_polls = std::size_t{1} << 20U;
  static constexpr std::size_t usual_record_bytes = std::size_t{1} << 18U;

  const TextSource& source_;
  const ReadOptions& options_;
  const History& history_;
  std::size_t reader_bytes_ = 0;
  std::size_t polled_at_ = 0;
  std::size_t unpolled_records_ = 0;
};

}  // namespace hindsight

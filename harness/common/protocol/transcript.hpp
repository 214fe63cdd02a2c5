// From the recorded calls to a history.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <map>
#include "checkers/history/history.hpp"
#include "harness/common/protocol/call_record.hpp"
#include "harness/common/protocol/held_values.hpp"
#include "workloads/contents.hpp"

namespace hindsight {

/// Reusable, so that short rounds allocate nothing.
class Transcript {
 public:
  explicit Transcript(const Capabilities& can);

  /// Reads the current round. No thread may be writing to its lanes. Operations that began and did
  /// not return are pending, and times count from the round's first call.
  ///
  /// Given what the structure held `after_setup`, it leaves the set-up out, and the history starts
  /// with those of the contents that it uses. That is unless a snapshot of the set-up is used
  /// later.
  void read(const CallRecord& calls, const Contents* after_setup = nullptr);
  /// Call it when the set-up has run anew, since `read` keeps what a set-up that it left out did.
  void forget_setup() { held_values_.forget(); }

  /// The set-up, then the clients' operations in order of call, then the closing reads.
  [[nodiscard]] const History& history() const { return history_; }
  [[nodiscard]] std::span<const Operation> closing_reads() const;

  /// How many finished operations ran, for part of their time, beside another thread's.
  [[nodiscard]] std::uint64_t overlapped() const;

 private:
  struct Call {
    Time time = 0;
    std::span<const Record> records;
    const Lane* lane = nullptr;
    std::uint32_t thread = 0;
    bool pending = false;
  };

  /// False if the history lacks a snapshot that it uses.
  bool read_calls(const CallRecord& calls, bool with_setup);
  void renew_atoms();
  void collect(const CallRecord& calls, const Lane& lane, std::uint32_t thread);
  void merge_clients();
  void start_from(const Contents& contents);
  void add_keys_reached(const Operation& op, const Contents& contents);
  void append(const CallRecord& calls, const Call& call, Atom thread);
  void add_batch(const CallRecord& calls, const Call& call, Operation& op);
  Atom snapshot_of(const Step& step, std::uint32_t thread);
  Atom result_of(const CallRecord& calls, const Call& call, const Signature& signature);

  Capabilities can_;
  History history_;
  Atom setup_thread_ = Atom::missing;
  Atom closing_thread_ = Atom::missing;
  std::size_t first_client_ = 0;
  std::size_t first_closing_ = 0;

  std::size_t steps_ = 0;
  std::map<std::pair<std::uint32_t, std::uint8_t>, Atom> snapshots_;  // by thread and slot
  std::int64_t snapshots_taken_ = 0;
  bool lacks_snapshot_ = false;

  std::vector<Call> calls_;
  std::vector<Call> merged_;
  std::vector<std::size_t> run_ends_;
  std::vector<std::int64_t> keys_;
  HeldValues held_values_;
};

}  // namespace hindsight

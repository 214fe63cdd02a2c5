// Queues, stacks, priority queues and work deques.
#pragma once

#include "checkers/history/model.hpp"

namespace hindsight::models {

class Collection final : public Model {
 public:
  static constexpr OpKind peek = own_kind(0);

  constexpr explicit Collection(ModelFacts facts) : Model(completed(facts)) {}

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override;
  /// Without a capacity, a push may succeed or fail at any time.
  [[nodiscard]] bool could_be_impossible(const Operation& op,
                                         const PromiseTable& made) const override;
  /// All of its initial values: "holds 7 and 8" or "holds 40 values".
  [[nodiscard]] std::string describe_contents(const History& history,
                                              const Entry& entry) const override;
  [[nodiscard]] std::string describe_size(std::uint64_t size, std::string_view when) const override;

 private:
  static constexpr std::array with_one_way_out{
      structure_operation(OpKind::push),
      structure_operation(OpKind::pop),
      structure_operation(OpKind::wait_push),
      structure_operation(OpKind::wait_pop),
      structure_operation(OpKind::push_many),
      structure_operation(OpKind::pop_many),
      Signature{.kind = peek, .name = "peek", .result = ResultType::value, .extent = Extent::none}};
  static constexpr auto by_owner = [](Signature& operation) { operation.caller = Caller::owner; };
  static constexpr std::array with_thieves{
      structure_operation(OpKind::push, by_owner), structure_operation(OpKind::pop, by_owner),
      structure_operation(OpKind::steal), structure_operation(OpKind::push_many, by_owner),
      structure_operation(OpKind::pop_many, by_owner)};
  static constexpr std::array removals{OpKind::pop, OpKind::wait_pop, OpKind::steal};

  static constexpr ModelFacts completed(ModelFacts facts) {
    facts.operations = with_one_way_out;
    if (facts.discipline == Discipline::either_end) facts.operations = with_thieves;
    if (facts.discipline != Discipline::greatest) facts.closing_reads = removals;
    facts.keys = KeyUse::all_or_none;
    facts.holds = Holds::collection;
    facts.promises = collection_promises;
    facts.format_version = 2;
    return facts;
  }
};

inline constexpr Collection queue{{.name = "queue",
                                   .synonym = "fifo-queue",
                                   .description = "First in, first out",
                                   .subject = "the queue",
                                   .discipline = Discipline::oldest}};
inline constexpr Collection stack{{.name = "stack",
                                   .description = "Last in, first out",
                                   .subject = "the stack",
                                   .discipline = Discipline::newest}};
inline constexpr Collection priority_queue{{.name = "priority-queue",
                                            .description = "The least value first",
                                            .subject = "the queue",
                                            .discipline = Discipline::least}};
inline constexpr Collection max_priority_queue{{.name = "max-priority-queue",
                                                .description = "The greatest value first",
                                                .subject = "the queue",
                                                .discipline = Discipline::greatest}};
inline constexpr Collection work_deque{
    {.name = "work-deque",
     .description = "The newest value to its owner, and the oldest to a thief",
     .subject = "the deque",
     .discipline = Discipline::either_end}};

}  // namespace hindsight::models

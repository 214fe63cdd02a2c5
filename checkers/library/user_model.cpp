#include "checkers/library/user_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "checkers/base/text.hpp"
#include "checkers/search/key_solver.hpp"

namespace hindsight {
namespace {

constexpr Signature user_read{.kind = own_kind(0), .name = "read", .result = ResultType::value};
constexpr Signature user_write{
    .kind = own_kind(1), .name = "write", .effect = Effect::updates, .result = ResultType::value};
constexpr std::array user_operations{user_read, user_write};

std::size_t call_of(const Operation& op) {
  return static_cast<std::size_t>(op.value);
}

class UserSolver final : public Problem, public KeySolver {
 public:
  explicit UserSolver(detail::NumberedModel& model) : model_(model) {}

  Problem& load(const KeyHistory& key) override {
    key_ = key;
    states_with_distinct_results_.clear();
    intervals.clear();
    key.for_each([&](std::uint32_t number, const Operation& op) {
      intervals.push_back({op.call, op.ret, number, op.pending, op.kind == user_read.kind});
    });
    return *this;
  }

  State step(State state, std::uint32_t number, Time /*now*/) override {
    const Operation& op = key_[number];
    const auto answers_as_in = UserModel::state_of_result(op);
    if (answers_as_in && !model_.answers_alike(call_of(op), state, *answers_as_in)) return illegal;
    return model_.step(state, call_of(op), !op.pending && !answers_as_in).value_or(illegal);
  }

  /// Equal outputs get equal atoms, as long as it is asked about one operation after each `load`.
  Atom result_in(State state, std::uint32_t number) override {
    std::vector<State>& known = states_with_distinct_results_;
    auto alike = std::ranges::find_if(known, [&](State other) {
      return model_.answers_alike(call_of(key_[number]), state, other);
    });
    if (alike == known.end()) alike = known.insert(alike, state);
    return Atom{~static_cast<std::int64_t>(*alike)};
  }

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b,
                                     Time /*now*/) const override {
    const Operation& one = key_[a];
    const Operation& other = key_[b];
    if (one.pending != other.pending || UserModel::state_of_result(one) ||
        UserModel::state_of_result(other))
      return false;
    return model_.same_input(call_of(one), call_of(other)) &&
           (one.pending || model_.same_output(call_of(one), call_of(other)));
  }

  [[nodiscard]] std::size_t bytes() const override { return model_.bytes(); }

 private:
  detail::NumberedModel& model_;
  KeyHistory key_;
  std::vector<State> states_with_distinct_results_;
};

}  // namespace

UserModel::UserModel(detail::NumberedModel& numbered)
    : Model({.name = "user's",
             .operations = user_operations,
             .keys = KeyUse::never,
             .holds = Holds::opaque,
             .subject = "the object"}),
      numbered_(numbered) {}

History UserModel::history() const {
  History history{.model = this};
  for (const detail::NumberedCall& call : numbered_.calls()) {
    const std::int64_t index = std::ssize(history.operations);
    if (!call.pending && call.returned < call.called) {
      throw std::invalid_argument(fmt::format("call {} returned before it was made", index));
    }
    history.operations.push_back({.call = call.called,
                                  .ret = call.returned,
                                  .value = Atom{index},
                                  .result = call.pending ? Atom::missing : Atom{index},
                                  .kind = call.reads ? user_read.kind : user_write.kind,
                                  .pending = call.pending});
  }
  return history;
}

std::optional<detail::StateNumber> UserModel::state_of_result(const Operation& op) {
  if (op.result == Atom::missing || op.result >= Atom{0}) return std::nullopt;
  return ~static_cast<detail::StateNumber>(op.result);
}

std::unique_ptr<KeySolver> UserModel::make_solver() const {
  return std::make_unique<UserSolver>(numbered_);
}

std::string UserModel::describe_call(const History& /*history*/, const Operation& op) const {
  const std::string input = printable(abbreviated(numbered_.input_text(call_of(op)), 200));
  return fmt::format("call {}{}{}", call_of(op), input.empty() ? "" : ", ", input);
}

std::string UserModel::describe_result(const History& /*history*/, const Operation& op) const {
  return printable(abbreviated(numbered_.output_text(call_of(op), state_of_result(op)), 200));
}

}  // namespace hindsight

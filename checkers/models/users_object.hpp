// The model of an object of the user's own. Its operations are declared by a plug-in or a saved
// round, and what they do is code in the plug-in, which only a worker loads.
#pragma once

#include <string>
#include <vector>

#include "checkers/base/json.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

/// Runs the user's sequential class. State 0 is a new one.
class ObjectStates {
 public:
  struct Outcome {
    State state;
    Atom result;
  };

  virtual ~ObjectStates() = default;
  virtual Outcome apply(State state, const Operation& op) = 0;
  [[nodiscard]] virtual std::size_t bytes() const = 0;
};

inline constexpr std::string_view users_object_name = "object";

/// In the order of Draw.
inline constexpr std::array<std::string_view, 4> draw_names{"", "key", "value", "amount"};

/// What a declaration calls each type of result, in the order of detail::OwnResult.
inline constexpr std::array own_results{
    std::pair{ResultType::boolean, "boolean"}, std::pair{ResultType::value, "integer"},
    std::pair{ResultType::integers, "integers"}, std::pair{ResultType::pairs, "pairs"}};

/// The result of an operation that returns `integers` or `pairs`.
Atom whole_list(AtomTable& atoms, ResultType type, std::span<const ShownEntry> items);

/// The model that `operations` declares, as in {"get":{"arguments":["key"],"result":"integer"}}.
/// The same declaration gives the same model, in whatever order it lists them. Throws InputError
/// without a place.
const Model* users_object(const Json& operations);

/// The history of such a model can be checked only while this is set, in the whole process.
void set_object_states(ObjectStates* states);

/// The fields of a history that hold the arguments: "key", or "key" and "key2".
std::vector<std::string> argument_fields(const Signature& operation);

}  // namespace hindsight

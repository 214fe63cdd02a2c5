// A model: how an object behaves when one thread uses it. models/table.cpp lists them, and
// docs/developing.md says how to add one.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "checkers/base/json.hpp"
#include "checkers/history/atom.hpp"
#include "checkers/history/promises.hpp"
#include "checkers/history/structure_operations.hpp"

namespace hindsight {

struct Entry;
struct History;
struct Operation;
class KeySolver;

/// Whether a history names keys. Each key is an object of its own.
enum class KeyUse : std::uint8_t { always, never, all_or_none };

/// What one key holds. It is what a read returns, and what an initial state gives.
enum class Holds : std::uint8_t {
  presence,         ///< Only whether it is present.
  value,            ///< The value that one write stored, or nothing.
  versioned_value,  ///< The same, with that write's version.
  string,           ///< A string that several writes may have built, at first empty.
  integer,          ///< An integer that several writes may have built, at first 0.
  collection,       ///< Values that are added and removed in some `Discipline`.
  opaque,           ///< Something that only the model's own code can look into.
};

/// Which value a collection gives up next.
enum class Discipline : std::uint8_t {
  oldest,
  newest,
  least,
  greatest,
  either_end,  ///< The newest to its owner, and the oldest to a thief.
};

struct ModelFacts {
  std::string_view name;
  std::string_view synonym;
  std::string_view description;  ///< For `hindsight list`, which adds the operations.
  std::span<const Signature> operations;
  KeyUse keys = KeyUse::always;
  Holds holds = Holds::value;
  std::string_view subject;                      ///< Of a history without keys: "the register".
  std::string_view when_present = "is present";  ///< Said of a key that holds only presence.
  /// Whether sweeps/guarded_write.hpp gives the meaning of its operations. The sweeps and some of
  /// the witness's steps then apply.
  bool has_guarded_writes = false;
  /// The operations that a round can close with, starting with the one whose result says the most
  /// about a key. Empty if the model is only for recorded histories.
  std::span<const OpKind> closing_reads;
  int format_version = 1;  ///< The first version of the history format that has it.
  Discipline discipline{};
  /// Those about the object as a whole, which are atomic unless a header makes them weak.
  std::span<const CollectionPromise> promises;
  /// Of a user's own object: its operations, as JSON. Such a model is known by this, not by name.
  std::string_view declaration;

  // For the few places that choose among implementations. Others ask for the behaviour itself.
  [[nodiscard]] constexpr bool is_collection() const { return holds == Holds::collection; }
  [[nodiscard]] constexpr bool is_users_object() const { return !declaration.empty(); }
};

/// The state that a finished operation must have left, whatever came before it.
struct StateLeft {
  Atom value = Atom::missing;   ///< Missing if it shows none, null if absent, `yes` for presence.
  bool can_come_first = false;  ///< The operation is a write, and is legal on a key that is absent.
};

/// Each is a constant, and is known by its address.
class Model : public ModelFacts {
 public:
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  /// Null if the model has no such operation.
  [[nodiscard]] constexpr const Signature* find(OpKind kind) const {
    const auto index = static_cast<std::size_t>(kind);
    return index < by_kind_.size() ? by_kind_[index] : nullptr;
  }
  [[nodiscard]] const Signature* find(std::string_view word) const;

  /// Throws std::logic_error if the model has no such operation.
  [[nodiscard]] const Signature& signature(OpKind kind) const {
    const Signature* found = find(kind);
    if (found == nullptr) throw_unknown(kind);
    return *found;
  }

  /// Whether a read returns what a single write stored.
  [[nodiscard]] constexpr bool holds_copies() const {
    return holds == Holds::value || holds == Holds::versioned_value;
  }

  [[nodiscard]] virtual std::unique_ptr<KeySolver> make_solver() const = 0;
  /// False if the code that defines it is in a plug-in that this process has not loaded.
  [[nodiscard]] virtual bool is_loaded() const { return true; }

  /// Whether some state rules out what this finished operation did.
  [[nodiscard]] virtual bool could_be_impossible(const Operation& op,
                                                 const PromiseTable& made) const;

  /// A witness may start from that state. By default, only a read of a value shows one.
  [[nodiscard]] virtual StateLeft state_left_by(const Operation& op) const;

  /// "put(3, 7)", printable.
  [[nodiscard]] virtual std::string describe_call(const History& history,
                                                  const Operation& op) const;
  /// "7", "true" or "7 (version 2)", printable. Empty if it cannot be shown.
  [[nodiscard]] virtual std::string describe_result(const History& history,
                                                    const Operation& op) const;
  /// What is said of the key of an initial entry: "is present" or "holds 7", printable.
  [[nodiscard]] virtual std::string describe_contents(const History& history,
                                                      const Entry& entry) const;
  /// "3 keys". If what is counted comes and goes, it adds `when`: "3 values at once".
  [[nodiscard]] virtual std::string describe_size(std::uint64_t size, std::string_view when) const;

  /// Adds one field of a header's "promises" to `made`. Throws InputError without a place.
  void read_promise(const std::string& about, const Json& promise, PromiseTable& made) const;
  /// What a header must have beside its name, as JSON fields that each follow a comma.
  [[nodiscard]] virtual std::string header_fields() const { return {}; }

 protected:
  constexpr explicit Model(const ModelFacts& facts) : ModelFacts(facts) {
    for (const Signature& operation : operations)
      by_kind_.at(static_cast<std::size_t>(operation.kind)) = &operation;
  }
  ~Model() = default;

 private:
  [[noreturn]] void throw_unknown(OpKind kind) const;

  std::array<const Signature*, 64> by_kind_{};
};

}  // namespace hindsight

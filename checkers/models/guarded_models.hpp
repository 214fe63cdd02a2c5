// The set, the map and the register. sweeps/guarded_write.hpp gives their operations' meaning.
#pragma once

#include "checkers/history/model.hpp"

namespace hindsight::models {

class GuardedModel final : public Model {
 public:
  constexpr explicit GuardedModel(const ModelFacts& facts) : Model(facts) {
    has_guarded_writes = true;
  }

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override;
  [[nodiscard]] StateLeft state_left_by(const Operation& op) const override;
};

inline constexpr std::array most_telling_first{
    OpKind::get,      OpKind::contains,      OpKind::erase,       OpKind::put,      OpKind::insert,
    OpKind::cas,      OpKind::scan,          OpKind::lower_bound, OpKind::entries,  OpKind::take,
    OpKind::exchange, OpKind::get_or_insert, OpKind::take_min,    OpKind::erase_if, OpKind::size};

inline constexpr std::array set_operations{
    structure_operation(OpKind::insert,
                        [](Signature& insert) { insert.value = ArgumentKind::none; }),
    structure_operation(OpKind::erase),
    structure_operation(OpKind::contains),
    structure_operation(OpKind::lower_bound),
    structure_operation(OpKind::take_min),
    structure_operation(OpKind::scan),
    structure_operation(OpKind::entries),
    structure_operation(OpKind::size),
    structure_operation(OpKind::clear),
    structure_operation(OpKind::reopen),
};

inline constexpr GuardedModel set({.name = "set",
                                   .description = "Keys",
                                   .operations = set_operations,
                                   .holds = Holds::presence,
                                   .closing_reads = most_telling_first});

inline constexpr std::array map_operations{
    structure_operation(OpKind::put),           structure_operation(OpKind::insert),
    structure_operation(OpKind::erase),         structure_operation(OpKind::get),
    structure_operation(OpKind::contains),      structure_operation(OpKind::cas),
    structure_operation(OpKind::exchange),      structure_operation(OpKind::take),
    structure_operation(OpKind::get_or_insert), structure_operation(OpKind::erase_if),
    structure_operation(OpKind::lower_bound),   structure_operation(OpKind::take_min),
    structure_operation(OpKind::scan),          structure_operation(OpKind::entries),
    structure_operation(OpKind::size),          structure_operation(OpKind::clear),
    structure_operation(OpKind::write_batch),   structure_operation(OpKind::multi_get),
    structure_operation(OpKind::snapshot),      structure_operation(OpKind::snapshot_get),
    structure_operation(OpKind::snapshot_scan), structure_operation(OpKind::release_snapshot),
    structure_operation(OpKind::reopen),
};

inline constexpr GuardedModel map({.name = "map",
                                   .description = "Keys with values",
                                   .operations = map_operations,
                                   .closing_reads = most_telling_first});

/// A register is a map with one nameless key.
inline constexpr std::array register_operations{
    structure_operation(OpKind::put,
                        [](Signature& write) {
                          write.name = "write";
                          write.result = ResultType::none;
                        }),
    structure_operation(OpKind::get, [](Signature& read) { read.name = "read"; }),
    structure_operation(OpKind::cas),
};

inline constexpr GuardedModel cas_register({.name = "register",
                                            .synonym = "cas-register",  // Knossos's name for it
                                            .description = "One value",
                                            .operations = register_operations,
                                            .keys = KeyUse::never,
                                            .subject = "the register"});

}  // namespace hindsight::models

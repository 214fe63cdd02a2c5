#include "harness/worker/program/description.hpp"

#include <fmt/format.h>
#include <hindsight/detail/member_names.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/split.hpp>
#include <hindsight/detail/object_code.hpp>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "checkers/formats/operation_words.hpp"
#include "checkers/models/table.hpp"
#include "checkers/models/users_object.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

/// Throws InputError unless `made` is one of the `choices`.
PromiseKind checked_promise(std::string_view about, int made,
                            const std::vector<PromiseKind>& choices) {
  std::vector<std::string> names;
  for (const PromiseKind choice : choices) {
    if (made == static_cast<int>(choice)) return choice;
    names.push_back("HINDSIGHT_" + boost::to_upper_copy(std::string(name_of(choice))));
  }
  throw InputError(fmt::format("its promise about '{}' must be {}", about, joined_with_or(names)));
}

void add_promise(OpKind kind, int made, Capabilities& can) {
  const Signature& operation = structure_operation(kind);
  const bool is_offered = can.operations.has(kind);
  std::vector<PromiseKind> choices =
      promises_about(is_offered ? can.model->signature(kind) : operation);
  if (kind == OpKind::get) std::erase(choices, PromiseKind::alone);
  if (made == 0 && is_offered && operation.needs_promise) {
    throw InputError(fmt::format("its '{0}' needs a promise, such as .promises.{0} = HINDSIGHT_{1}",
                                 operation.name,
                                 boost::to_upper_copy(std::string(name_of(choices.front())))));
  }
  if (made == 0) return;
  if (!is_offered) {
    throw InputError(fmt::format("it makes a promise about '{}', which is not among its operations",
                                 operation.name));
  }
  can.promises.make(kind, checked_promise(operation.name, made, choices));
}

void add_promises(const hindsight_promises& made, Capabilities& can) {
  using enum OpKind;
  const std::pair<OpKind, int> fields[] = {{erase, made.erase},
                                           {exchange, made.exchange},
                                           {take, made.take},
                                           {get_or_insert, made.get_or_insert},
                                           {erase_if, made.erase_if},
                                           {lower_bound, made.lower_bound},
                                           {take_min, made.take_min},
                                           {scan, made.scan},
                                           {entries, made.entries},
                                           {size, made.size},
                                           {clear, made.clear},
                                           {get, made.get},
                                           {write_batch, made.write_batch},
                                           {multi_get, made.multi_get},
                                           {snapshot, made.snapshot},
                                           {reopen, made.reopen},
                                           {push_many, made.push_many},
                                           {pop_many, made.pop_many}};
  for (const auto& [kind, promise] : fields) add_promise(kind, promise, can);
  for (const OpKind use : {snapshot_get, snapshot_scan, release_snapshot}) {
    const bool is_offered = can.operations.has(use);
    if (is_offered != can.operations.has(snapshot) && (is_offered || use != snapshot_scan))
      throw InputError(
          "HINDSIGHT_SNAPSHOT, HINDSIGHT_SNAPSHOT_GET and HINDSIGHT_RELEASE_SNAPSHOT need each "
          "other");
    if (is_offered) add_promise(use, made.snapshot, can);
  }
  const std::array of_collection{made.empty, made.full, made.order};
  for (std::size_t i = 0; i < of_collection.size(); ++i) {
    const CollectionPromise& promise = collection_promises.at(i);
    if (of_collection.at(i) == 0) continue;
    if (!can.model->is_collection())
      throw InputError(fmt::format("'{}' is a promise about a queue, and it is a {}", promise.name,
                                   can.model->name));
    promise.make(can.promises,
                 checked_promise(promise.name, of_collection.at(i), promise.choices()));
  }
}

void add_key_limits(const hindsight_structure& entry, Capabilities& can) {
  can.unique_inserts = entry.unique_inserts != 0;
  can.present_erases = entry.present_erases != 0;
  if (can.present_erases && can.promises.is_cache())
    throw InputError(
        "present_erases needs keys that are known to be present, and under a best_effort get any "
        "may vanish");
  if (entry.lowest_key != 0 || entry.highest_key != 0)
    can.keys = {entry.lowest_key, entry.highest_key};
  if (can.keys.lowest >= can.keys.highest)
    throw InputError("its lowest_key must be below its highest_key");
  if (can.model->is_collection() && can.keys != KeyRange{})
    throw InputError(fmt::format("lowest_key and highest_key are limits of keys, and a {} has none",
                                 can.model->name));
  if (can.keys.span() < can.max_keys)
    can.max_keys = static_cast<std::uint32_t>(can.keys.span() + 1);
}

const Model* model_of_object(const hindsight_object_& object) {
  Json declared = Json::object();
  for (const auto& [declaration, result] : std::span(object.operations, object.count)) {
    std::vector<std::string> words;
    boost::split(words, declaration, boost::is_any_of(", "), boost::token_compress_on);
    if (declared.contains(words[0]))
      throw InputError(fmt::format("it declares the operation {} twice", in_quotes(words[0])));
    Json& form = declared[words[0]] = {{"arguments", Json::array()}};
    for (const std::string& draw : std::span(words).subspan(1)) {
      if (std::ranges::count(draw_names, draw) == 0)
        throw InputError(
            unknown_name("kind of argument", draw, {draw_names.begin() + 1, draw_names.end()}));
      form["arguments"].push_back(draw);
    }
    if (result != detail::OwnResult::none)
      form["result"] = own_results.at(static_cast<std::size_t>(result) - 1).second;
  }
  return users_object(declared);
}

std::uint32_t limit_or(int declared, std::uint32_t ours) {
  return declared > 0 ? std::min(static_cast<std::uint32_t>(declared), ours) : ours;
}

Capabilities capabilities_of(const hindsight_structure& entry) {
  Capabilities can{.model = entry.object_ != nullptr
                                ? model_of_object(*entry.object_)
                                : parse_structure_model(entry.model != nullptr ? entry.model : ""),
                   .single_writer = entry.single_writer != 0,
                   .max_keys = limit_or(entry.max_keys, key_limit),
                   .max_threads = limit_or(entry.max_threads, thread_limit),
                   .max_additions = limit_or(entry.max_additions, addition_limit),
                   .keep_threads = entry.keep_threads != 0};
  if (entry.max_additions > 0 && can.model->is_users_object())
    throw InputError("max_additions counts inserts, puts and pushes, and an object has none");
  can.max_keys = std::min(can.max_keys, can.max_additions);
  std::uint64_t unknown = entry.operations;
  for (const Signature& operation :
       can.model->is_users_object() ? can.model->operations : structure_operations) {
    const OpKind kind = operation.kind;
    if (!can.model->is_users_object() && (entry.operations & operation.abi_code) == 0) continue;
    unknown &= ~operation.abi_code;
    const Signature* signature = can.model->find(kind);
    if (signature == nullptr) {
      throw InputError(fmt::format("a {} has no '{}'", can.model->name, operation.name));
    }
    const bool silent = (entry.without_result & operation.abi_code) != 0;
    const bool answers = signature->result != ResultType::none;
    if (silent && answers && signature->result != ResultType::optional_boolean) {
      throw InputError(fmt::format("its '{}' must have a result", operation.name));
    }
    can.operations.add(kind);
    if (answers && !silent) can.with_results.add(kind);
  }
  if (unknown != 0) throw InputError("it has an operation that this hindsight does not know");
  add_promises(entry.promises, can);
  add_key_limits(entry, can);
  if (!can.model->is_collection()) {
    if (entry.max_producers == 0 && entry.max_consumers == 0 && entry.capacity == 0) return can;
    throw InputError(fmt::format(
        "max_producers, max_consumers and capacity are limits of a queue, and its model is '{}'",
        can.model->name));
  }
  can.max_producers = limit_or(entry.max_producers, thread_limit);
  can.max_consumers = limit_or(entry.max_consumers, thread_limit);
  can.promises.capacity = static_cast<std::uint32_t>(std::max(entry.capacity, 0));
  return can;
}

std::string near_misses_in(const hindsight_structure& entry, const Capabilities& can) {
#define HINDSIGHT_QUOTE_(name) #name,
  constexpr std::array names{HINDSIGHT_MEMBER_NAMES_(HINDSIGHT_QUOTE_)};
#undef HINDSIGHT_QUOTE_
  std::vector<std::string> misses;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if ((entry.member_names_ >> i & 1U) == 0) continue;
    OperationWords words;
    words.add(names.at(i));
    const Signature* meant = words.meanings_in(*can.model).front();
    if (meant == nullptr || can.operations.has(meant->kind)) continue;
    const std::string rename =
        meant->name == names.at(i) ? "" : fmt::format("name it '{}'", meant->name);
    const char* promise = meant->needs_promise ? "make a promise about it" : "";
    misses.push_back(fmt::format("'{}' ({}{}{})", names.at(i), rename,
                                 meant->needs_promise && !rename.empty() ? " and " : "", promise));
  }
  if (misses.empty()) return "";
  return fmt::format("the adapter has {} that Hindsight does not call: {}",
                     misses.size() == 1 ? "a member" : "members", joined(misses, ", "));
}

}  // namespace

StructureInfo describe(const hindsight_structure& entry) {
  StructureInfo info{entry.name, entry.description != nullptr ? entry.description : ""};
  try {
    if (entry.create == nullptr || entry.apply == nullptr) {
      throw InputError("its 'create' and 'apply' must both be set");
    }
    info.can = capabilities_of(entry);
    info.near_misses = near_misses_in(entry, info.can);
    info.problem = family_of(info.can)->why_untestable().value_or("");
    if (!info.problem.empty() && !info.near_misses.empty()) info.problem += "; " + info.near_misses;
  } catch (const InputError& error) {
    info.problem = error.what();
  }
  return info;
}

}  // namespace hindsight

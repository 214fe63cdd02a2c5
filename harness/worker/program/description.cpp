#include "harness/worker/program/description.hpp"

#include <fmt/format.h>
#include <hindsight/detail/member_names.h>

#include <algorithm>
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

PromiseTable promises_in(const hindsight_structure& entry, const Capabilities& can) {
  const hindsight_promises& made = entry.promises;
  const std::pair<std::uint64_t, int> fields[] = {
      {HINDSIGHT_ERASE, made.erase},       {HINDSIGHT_EXCHANGE, made.exchange},
      {HINDSIGHT_TAKE, made.take},         {HINDSIGHT_GET_OR_INSERT, made.get_or_insert},
      {HINDSIGHT_ERASE_IF, made.erase_if}, {HINDSIGHT_LOWER_BOUND, made.lower_bound},
      {HINDSIGHT_TAKE_MIN, made.take_min}, {HINDSIGHT_SCAN, made.scan},
      {HINDSIGHT_ENTRIES, made.entries},   {HINDSIGHT_SIZE, made.size},
      {HINDSIGHT_CLEAR, made.clear}};
  PromiseTable promises;
  for (const auto& [code, promise] : fields) {
    const Signature& operation =
        *std::ranges::find(structure_operations, code, &Signature::abi_code);
    const bool is_offered = can.operations.has(operation.kind);
    if (promise == 0 && is_offered && operation.needs_promise)
      throw InputError(fmt::format(
          "its '{0}' needs a promise, such as .promises.{0} = HINDSIGHT_ATOMIC", operation.name));
    if (promise == 0) continue;
    if (!is_offered)
      throw InputError(fmt::format(
          "it makes a promise about '{}', which is not among its operations", operation.name));
    if (promise != HINDSIGHT_ATOMIC && promise != HINDSIGHT_ALONE &&
        (promise != HINDSIGHT_WEAK || !may_be_weak(operation))) {
      throw InputError(
          fmt::format("its promise about '{}' must be HINDSIGHT_ATOMIC{} or HINDSIGHT_ALONE",
                      operation.name, may_be_weak(operation) ? ", HINDSIGHT_WEAK" : ""));
    }
    promises.stated.add(operation.kind);
    if (promise != HINDSIGHT_ATOMIC)
      (promise == HINDSIGHT_WEAK ? promises.weak : promises.alone).add(operation.kind);
  }
  return promises;
}

void add_collection_promises(const hindsight_structure& entry, Capabilities& can) {
  const std::array made{entry.promises.empty, entry.promises.full, entry.promises.order};
  for (std::size_t i = 0; i < made.size(); ++i) {
    const auto& [name, is_weak] = collection_promises.at(i);
    if (made.at(i) != 0 && !can.model->is_collection())
      throw InputError(
          fmt::format("'{}' is a promise about a queue, and it is a {}", name, can.model->name));
    if (made.at(i) < 0 || made.at(i) > HINDSIGHT_WEAK)
      throw InputError(
          fmt::format("its promise about '{}' must be HINDSIGHT_ATOMIC or HINDSIGHT_WEAK", name));
    can.promises.*is_weak = made.at(i) == HINDSIGHT_WEAK;
  }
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
      form["result"] = result == detail::OwnResult::boolean ? "boolean" : "integer";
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
  can.promises = promises_in(entry, can);
  add_collection_promises(entry, can);
  can.unique_inserts = entry.unique_inserts != 0;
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

#include "harness/worker/executors/subject.hpp"

#include <fmt/format.h>

#include <charconv>
#include <limits>
#include <mutex>
#include <set>

#include "checkers/base/text.hpp"
#include "harness/common/system/instance_folder.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

/// What the callbacks in hindsight_config work on, since they take no context.
struct Services {
  Settings settings;
  const SharedRecord* shared = nullptr;
  CounterTable* counters = nullptr;
  std::array<std::uint64_t, counter_limit> held_counts{};  // of the current controlled round
  std::mutex mutex;  // in case a structure asks for something outside its constructor
  std::set<std::string, std::less<>> settings_read;
  const char* folder = nullptr;  // once the current instance has asked for it
};

Services& services() {
  static auto* const kept = new Services;  // never destroyed: threads may outlive main
  return *kept;
}

const char* setting(const char* name) {
  const Uncontrolled harness;
  const std::lock_guard lock(services().mutex);
  if (!services().settings_read.contains(std::string_view(name))) {
    services().settings_read.emplace(name);
  }
  if (services().settings.empty()) return nullptr;
  const auto found = services().settings.find(name);
  return found != services().settings.end() ? found->second.c_str() : nullptr;
}

void refuse(const char* reason) {
  end_worker(Ending::refused, reason);
}

std::int64_t integer_setting(const char* name, std::int64_t fallback, std::int64_t least,
                             std::int64_t most) {
  const Uncontrolled harness;
  const char* given = setting(name);
  if (given == nullptr) return fallback;
  const std::string_view text = given;
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc{} && end == text.data() + text.size() && value >= least && value <= most) {
    return value;
  }
  std::string range;
  if (least != std::numeric_limits<std::int64_t>::min()) range += fmt::format(" from {}", least);
  if (most != std::numeric_limits<std::int64_t>::max()) range += fmt::format(" to {}", most);
  end_worker(Ending::refused, fmt::format("the setting {} must be a whole number{}, not {}",
                                          in_quotes(name), range, in_quotes(text)));
}

int declare_counter(const char* name) {
  const Uncontrolled harness;
  const std::lock_guard lock(services().mutex);
  CounterTable& table = *services().counters;
  const std::uint32_t declared = table.declared.load(std::memory_order_relaxed);
  for (std::uint32_t id = 0; id < declared; ++id) {
    if (table.names.at(id).get() == name) return static_cast<int>(id);
  }
  if (declared == counter_limit || std::string_view(name).size() > counter_name_limit) {
    end_worker(Ending::refused,
               fmt::format("the counter {} is past the limit of {} counters with names of {} bytes",
                           in_quotes(name), counter_limit, counter_name_limit));
  }
  table.names.at(declared).set(name);
  table.declared.store(declared + 1, std::memory_order_release);
  return static_cast<int>(declared);
}

void note_when_it_rose(std::size_t column) {
  const SharedRecord& shared = *services().shared;
  const Phase phase = shared.progress().phase.load(std::memory_order_relaxed);
  if (phase != Phase::setup && phase != Phase::clients && phase != Phase::closing) return;
  const bool concurrent = phase == Phase::clients && shared.calls().threads() > 1;
  CounterTable& table = *services().counters;
  std::atomic<bool>& rose = (concurrent ? table.rose_concurrently : table.rose_alone)[column];
  // Written once, so that threads do not contend for it.
  if (!rose.load(std::memory_order_relaxed)) rose.store(true, std::memory_order_relaxed);
}

void count(int counter, std::uint64_t amount) {
  const auto column = static_cast<std::size_t>(counter) % counter_limit;
  if (amount > 0) note_when_it_rose(column);
  auto& rows = services().counters->counts;
  if (controlled_task != nullptr) {
    services().held_counts[column] += amount;
  } else if (current_thread() == no_thread) {
    rows.back()[column].add_atomically(amount);
  } else {
    rows[static_cast<std::size_t>(current_thread())][column].add(amount);
  }
}

const char* instance_folder() {
  const Uncontrolled harness;
  const std::lock_guard lock(services().mutex);
  try {
    if (services().folder == nullptr) services().folder = prepare_instance_folder().c_str();
  } catch (const InputError& error) {
    refuse(error.what());
  }
  return services().folder;
}

}  // namespace

Subject::Subject(const hindsight_structure& structure, bool has_thread_state, Settings settings,
                 SharedRecord& shared)
    : structure_(structure),
      has_thread_state_(has_thread_state),
      config_{.setting = setting,
              .integer_setting = integer_setting,
              .refuse = refuse,
              .counter = declare_counter,
              .count = count,
              .folder = instance_folder} {
  services().settings = std::move(settings);
  services().shared = &shared;
  services().counters = &shared.counters();
}

void Subject::start_process() const {
  const StructureCode structure;
  if (structure_.start_process != nullptr) structure_.start_process();
  watch_for_exit();
}

void Subject::stop_process() const {
  const StructureCode structure;
  if (structure_.stop_process != nullptr) structure_.stop_process();
}

void Subject::start_thread(std::uint32_t thread) const {
  const StructureCode structure;
  set_current_thread(static_cast<int>(thread));
  if (structure_.start_thread != nullptr) structure_.start_thread(static_cast<int>(thread));
}

void Subject::stop_thread(std::uint32_t thread) const {
  const StructureCode structure;
  if (structure_.stop_thread != nullptr) structure_.stop_thread(static_cast<int>(thread));
}

void Subject::configure(std::uint64_t seed, std::uint32_t threads) {
  config_.seed = seed;
  config_.threads = static_cast<int>(threads);
}

void Subject::create(std::uint64_t seed, std::uint32_t threads) {
  configure(seed, threads);
  services().folder = nullptr;
  const StructureCode structure;
  instance_ = structure_.create(&config_);
  has_instance_ = true;
  snapshots_.front() = {};
  enter_instance(0);
}

void Subject::enter_instance(std::uint32_t thread) const {
  const StructureCode structure;
  if (structure_.start_instance_thread != nullptr)
    structure_.start_instance_thread(instance_, static_cast<int>(thread));
}

void Subject::leave_instance(std::uint32_t thread) const {
  const StructureCode structure;
  if (structure_.stop_instance_thread != nullptr)
    structure_.stop_instance_thread(instance_, static_cast<int>(thread));
}

const char* Subject::folder() {
  return services().folder;
}

void Subject::destroy() {
  const StructureCode structure;
  if (has_instance_) leave_instance(0);
  if (has_instance_ && structure_.destroy != nullptr) structure_.destroy(instance_);
  has_instance_ = false;
}

bool Subject::maintain() const {
  const StructureCode structure;
  return structure_.maintain(instance_) != 0;
}

std::optional<std::string> Subject::validate() const {
  const StructureCode structure;
  const char* problem = structure_.validate != nullptr ? structure_.validate(instance_) : nullptr;
  if (problem == nullptr || *problem == '\0') return std::nullopt;
  const Uncontrolled harness;
  return problem;
}

void settle_held_counts(bool keep) {
  CounterTable& table = *services().counters;
  for (std::uint32_t id = 0; id < table.declared.load(std::memory_order_relaxed); ++id) {
    const std::uint64_t amount = std::exchange(services().held_counts.at(id), 0);
    if (keep) table.counts.front().at(id).add(amount);
  }
}

std::vector<std::string> settings_read() {
  const std::lock_guard lock(services().mutex);
  return {services().settings_read.begin(), services().settings_read.end()};
}

}  // namespace hindsight

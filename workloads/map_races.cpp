// The calls of a map or a set at a target. Keys are drawn by cluster, so that the few which meet
// the target in a way of their own are as likely as the many which do not.
#include <algorithm>

#include "workloads/compound_rules.hpp"
#include "workloads/map_calls.hpp"
#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

/// A call on every key is dear to check, so it is the rarer the more times this many there are.
constexpr std::size_t affordable_keys = 512;
/// One race in so many ends by reading the neighbours of the target's key, which it may have moved.
constexpr std::size_t rarity_of_wide_reads = 16;
/// To read back every key of a long run would double its cost.
constexpr std::size_t read_back_per_thread = 8;
/// The few calls that still find nothing to do then test those paths.
constexpr int most_key_draws = 3;
constexpr std::uint8_t first_slot = snapshots_per_script + 1;

class MapRaceCalls final : public RaceCalls {
 public:
  MapRaceCalls(const Target& target, const Capabilities& can, Random& random)
      : target_(target), can_(can), random_(random) {}

  void add_call(std::size_t thread, Steps& steps) override {
    // Two writes can meet in more ways than a write and a read, which sweeps try anyway.
    const Signature* operation = draw_operation(may_write(thread));
    if (operation != nullptr && !operation->writes() && random_.one_in(2))
      operation = draw_operation(may_write(thread));
    if (operation == nullptr) return;
    // Most calls should find something to do: an absent key to add, or a present one to change.
    std::size_t key = draw_key();
    for (int draws = 1;
         draws < most_key_draws && key != own_ && is_present(key) == operation->adds_if_absent();
         ++draws)
      key = draw_key();
    add(*operation, key, steps);
  }

  void add_opposite(std::size_t thread, const Step& other, Steps& steps) override {
    if (!may_write(thread) || !other.writes() || other.is_multikey())
      return add_call(thread, steps);
    const OpKind kind = maker_.draw_kind(other.may_add() ? Effect::removes : Effect::adds, random_);
    steps.push_back(maker_.make(
        kind, random_.one_in(2) ? other.key : keys_[random_.one_in(2) ? own_ : draw_key()]));
  }

  void add_sweep(std::size_t thread, Steps& steps) override {
    const Signature* read = draw_operation(/*may_write=*/false);
    if (read == nullptr || !(read->takes_key() || read->is_compound()))
      return add_call(thread, steps);
    const Signature& each = read->is_compound() ? structure_operation(OpKind::get) : *read;
    for (const Cluster& cluster : target_.clusters) add(each, random_.one_of(cluster), steps);
    random_.shuffle(std::span(steps));
    if (!read->is_compound()) return;
    // All the reads are then of one instant.
    const std::uint16_t batch = maker_.new_batch();
    for (Step& step : steps) {
      step = read->is_batch()
                 ? Step{.kind = OpKind::get, .key = step.key, .batch = batch}
                 : Step{.kind = OpKind::snapshot_get, .key = step.key, .snapshot = first_slot};
    }
    if (read->uses_snapshot())
      steps.insert(steps.begin(), {.kind = OpKind::snapshot, .snapshot = first_slot});
  }

  /// Erases or adds neighbouring keys, and sometimes then undoes that.
  void add_run(std::size_t thread, std::size_t length, const Step& paused, Steps& steps) override {
    if (!may_write(thread)) return add_sweep(thread, steps);
    const bool removes = can_.first_that(Effect::removes) && random_.one_in(2);
    std::vector<std::size_t> run = draw_run(length, /*present=*/removes);
    if (!random_.sometimes())
      std::erase_if(run, [&](std::size_t key) { return keys_[key] == paused.key; });
    const auto visit = [&](bool removing) {
      const OpKind kind = maker_.draw_kind(removing ? Effect::removes : Effect::adds, random_);
      for (const std::size_t key : run) steps.push_back(maker_.make(kind, keys_[key]));
    };
    visit(removes);
    if (random_.sometimes()) visit(!removes);
  }

  void finish(Scenario& scenario) override {
    scenario.closing.clear();
    MapFamily(can_).keep_restrictions(scenario, [this](std::int64_t key) {
      return target_.contents.find(key) != nullptr ? Presence::present : Presence::absent;
    });
    if (const Signature* other = draw_operation(/*may_write=*/false, /*is_alone=*/true);
        other != nullptr && other->is_multikey() && random_.one_in(2))
      add(*other, own_, scenario.closing);
    if (can_.has_compound_calls()) keep_compound_rules(scenario, Orphans::take_it);
    const OpKind read = can_.closing_read().value();
    std::vector<std::int64_t> keys = keys_at_stake(scenario);
    if (reads_every_key(structure_operation(read))) keys.resize(can_list_all() ? 1 : 0);
    for (const std::int64_t key : keys) scenario.closing.push_back(maker_.make(read, key));
    drop_excess_additions(scenario, can_.max_additions);  // a closing read may be an insert
  }

 private:
  enum class Side : std::uint8_t { above, below, both };

  [[nodiscard]] bool may_write(std::size_t thread) const {
    return thread == 0 || !can_.single_writer;
  }
  [[nodiscard]] bool is_present(std::size_t key) const {
    return target_.contents.find(keys_[key]) != nullptr;
  }
  /// Threads add a few thousand keys at most.
  [[nodiscard]] bool can_list_all() const {
    return target_.contents.size() <= result_entry_limit / 2;
  }

  std::size_t draw_key() { return random_.one_of(random_.one_of(target_.clusters)); }

  /// Null if there is none.
  const Signature* draw_operation(bool may_write, bool is_alone = false) {
    const Signature* drawn = nullptr;
    std::uint32_t candidates = 0;
    for (const Signature& operation : structure_operations) {
      const bool is_offered =
          is_alone ? can_.operations.has(operation.kind) : can_.may_overlap(operation.kind);
      if (!is_offered || (operation.writes() && !may_write) ||
          operation.kind == OpKind::release_snapshot)
        continue;
      if (operation.extent == Extent::all &&
          !(can_list_all() && random_.one_in(1 + target_.contents.size() / affordable_keys)))
        continue;
      if (random_.one_in(++candidates)) drawn = &operation;
    }
    return drawn;
  }

  /// A snapshot is read at once, and some are then released. Later calls may read the others again.
  void add(const Signature& operation, std::size_t key, Steps& steps) {
    const Contents::Held* held = target_.contents.find(keys_[key]);
    Aim aim{keys_, key, random_.of_any_scale(longest_run), held != nullptr ? held->value : 0,
            first_slot};
    if (operation.uses_snapshot() && random_.sometimes()) ++aim.snapshot;
    add_map_call(operation, aim, maker_, random_, steps);
    if (operation.kind != OpKind::snapshot) return;
    for (const std::size_t near : draw_near_keys(aim, random_))
      steps.push_back({.kind = OpKind::snapshot_get, .key = keys_[near], .snapshot = aim.snapshot});
    if (random_.sometimes())
      steps.push_back({.kind = OpKind::release_snapshot, .snapshot = aim.snapshot});
  }

  /// From `start` outwards: upwards, downwards or both ways in turn.
  std::vector<std::size_t> nearest_keys(std::size_t start, Side side, std::size_t count,
                                        bool present) {
    std::vector<std::size_t> found;
    if (start != own_ || random_.one_in(2)) found.push_back(start);
    for (std::size_t distance = 1;
         found.size() < count && distance < std::min(keys_.size(), most_probed_keys); ++distance) {
      if (side != Side::above && distance <= start && is_present(start - distance) == present)
        found.push_back(start - distance);
      if (side != Side::below && start + distance < keys_.size() &&
          is_present(start + distance) == present)
        found.push_back(start + distance);
    }
    return found;
  }

  /// Those around the target's key, or those from the near end of a cluster on, which may be the
  /// next node.
  std::vector<std::size_t> draw_run(std::size_t length, bool present) {
    const Cluster& cluster = random_.one_of(target_.clusters);
    if (random_.sometimes()) {
      if (cluster.front() > own_)
        return nearest_keys(cluster.front(), Side::above, length, present);
      if (cluster.back() < own_) return nearest_keys(cluster.back(), Side::below, length, present);
    }
    return nearest_keys(own_, static_cast<Side>(random_.below(3)), length, present);
  }

  /// Those that were written, one from each cluster, and now and then many more.
  std::vector<std::int64_t> keys_at_stake(const Scenario& scenario) {
    std::vector<std::int64_t> keys;
    for (const Steps& steps : scenario.threads) {
      for (const Step& step : steps) {
        const bool is_sampled = random_.below(steps.size()) < read_back_per_thread;
        if (step.writes() && !step.is_multikey() && (is_sampled || &step == steps.data()))
          keys.push_back(step.key);
      }
    }
    for (const Cluster& cluster : target_.clusters) {
      if (random_.one_in(2)) keys.push_back(keys_[random_.one_of(cluster)]);
    }
    if (random_.one_in(rarity_of_wide_reads)) {
      for (const std::size_t key : nearest_keys(own_, Side::both, longest_run, /*present=*/true))
        keys.push_back(keys_[key]);
    }
    std::ranges::sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    return keys;
  }

  const Target& target_;
  const Capabilities& can_;
  Random& random_;
  std::span<const std::int64_t> keys_ = target_.script.keys;
  std::size_t own_ = target_.key_index();
  StepMaker maker_ = target_.script.maker;
};

}  // namespace

std::unique_ptr<RaceCalls> MapFamily::race_calls(const Target& target, std::uint32_t /*threads*/,
                                                 Random& random) const {
  return std::make_unique<MapRaceCalls>(target, can(), random);
}

}  // namespace hindsight

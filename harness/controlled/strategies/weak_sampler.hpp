// Draws the choices of weak memory, for any Sampler.
//
// No one rate suits all bugs. A missing fence in a short operation shows soonest when every read is
// as stale as it can be, and a long operation is derailed by more than one or two stale reads. A
// reader that retries may have to miss one store again and again, and yet see a later one. So each
// round draws a manner.
#pragma once

#include <array>
#include <cstdint>

#include "harness/controlled/strategies/strategy.hpp"
#include "workloads/random.hpp"

namespace hindsight {

class WeakSampler {
 public:
  /// `offers` is how many stale reads and overtaken stores the last weak round was offered.
  void start_round(std::uint64_t seed, std::uint64_t offers) {
    using enum Manner;
    constexpr std::array manners{often,       seldom,   oldest,     few,
                                 all_but_few, by_place, by_address, by_address};
    random_ = Random(seed);
    manner_ = manners.at(random_.below(manners.size()));
    salt_ = random_.next();
    offers_ = 0;
    few_[0] = random_.below(offers + 1);
    few_[1] = random_.one_in(2) ? few_[0] : random_.below(offers + 1);
  }

  [[nodiscard]] std::uint64_t offers() const { return offers_; }

  std::uint32_t pick(const Decision& decision, std::uint32_t options) {
    if (decision.weakness == Weakness::spurious_failure) return random_.one_in(rarity) ? 1 : 0;
    if (!takes_offer(decision)) return 0;
    return manner_ >= Manner::oldest ? options - 1 : random_.between(1U, options - 1);
  }

 private:
  /// So that a short call mostly has one weak choice or none.
  static constexpr std::uint64_t rarity = 8;

  /// From `oldest` on, each takes the oldest option.
  enum class Manner : std::uint8_t {
    often,
    seldom,
    few,
    by_place,
    oldest,
    all_but_few,
    by_address
  };

  bool takes_offer(const Decision& decision) {
    const std::uint64_t offer = offers_++;
    switch (manner_) {
      case Manner::often: return random_.one_in(2);
      case Manner::seldom: return random_.one_in(rarity);
      case Manner::oldest:
        return decision.weakness != Weakness::overtaken_store || random_.one_in(2);
      case Manner::few: return offer == few_[0] || offer == few_[1];
      case Manner::all_but_few: return offer != few_[0] && offer != few_[1];
      case Manner::by_place: return Random(salt_, stable_part(decision.pc)).one_in(2);
      case Manner::by_address: return Random(salt_, stable_part(decision.address)).one_in(2);
    }
    return false;
  }

  Random random_{0};
  Manner manner_{};
  std::uint64_t salt_ = 0;
  std::uint64_t offers_ = 0;
  std::array<std::uint64_t, 2> few_{};  // the offers to take
};

}  // namespace hindsight

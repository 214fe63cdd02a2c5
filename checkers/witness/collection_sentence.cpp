#include "checkers/witness/collection_sentence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// "the queue" or "the queue of key 3", for a history of one collection.
std::string subject_of(const History& history) {
  const std::string subject(history.model->subject);
  return history.has_keys()
             ? subject + " of " + describe_key(history, history.operations.front().key)
             : subject;
}

class CollectionWording {
 public:
  CollectionWording(Witness& witness, const History& whole, const CallNamer& name)
      : witness_(witness),
        part_(witness.history),
        whole_(whole),
        name_(name),
        culprit_(part_.operations[witness.impossible.value()]),
        subject_(subject_of(whole)) {
    for (const Entry& entry : part_.initial) note_other(entry.value);
    for (const Operation& op : part_.operations) {
      if (op.value != Atom::missing && op.result != Atom::no) note_other(op.value);
    }
  }

  std::string of(const std::optional<CollectionFault>& fault) {
    using enum CollectionFault::Kind;
    if (!fault) return what_happened() + ", which no order of the operations explains";
    const Atom value = culprit_.result;
    const std::string capacity = with_commas(part_.promises.capacity);
    switch (fault->kind) {
      case never_added: return what_happened() + ", but nothing had added that value";
      case removed_twice:
        return fmt::format(
            "{}, and so did another call, {}: a value that was added once is duplicated",
            what_happened(), call_of(removal_of(value)));
      case before_its_add:
        return fmt::format("{} before {} was called", what_happened(), call_of(add_of(value)));
      case after_its_removal:
        return fmt::format("{}, though {} had already removed it", what_happened(),
                           call_of(removal_of(value)));
      case false_empty: return what_happened() + why_not_empty();
      case out_of_order: return what_happened() + " out of order" + why_not_next();
      case over_capacity:
        return fmt::format("{}, and {} then held more than its capacity of {}", what_happened(),
                           subject_, capacity);
      case false_full: break;
    }
    if (part_.promises.capacity == 0)
      return what_happened() + ", though it was empty and no other call was in progress";
    return fmt::format(
        "{}, though it held fewer values than its capacity of {} throughout that call",
        what_happened(), capacity);
  }

 private:
  void note_other(Atom value) {
    if (value != culprit_.result) others_.push_back(value);
  }

  [[nodiscard]] std::string text_of(Atom value) const { return part_.atoms.display(value); }

  [[nodiscard]] const Operation* add_of(Atom value) const {
    const auto found = std::ranges::find_if(part_.operations, [&](const Operation& op) {
      return op.value == value && op.result != Atom::no;
    });
    return found != part_.operations.end() ? &*found : nullptr;
  }

  /// Other than the culprit.
  [[nodiscard]] const Operation* removal_of(Atom value) const {
    const auto found = std::ranges::find_if(part_.operations, [&](const Operation& op) {
      return op.result == value && &op != &culprit_ && !only_observes(*part_.model, op);
    });
    return found != part_.operations.end() ? &*found : nullptr;
  }

  [[nodiscard]] std::size_t origin_of(const Operation& op) const {
    return witness_.origins.at(static_cast<std::size_t>(&op - part_.operations.data()));
  }

  [[nodiscard]] std::string name_of(const Operation& op) const {
    const std::string other = name_ ? name_(origin_of(op)) : "";
    return other.empty() ? describe_call(part_, op) : other;
  }

  std::string call_of(const Operation* op) {
    witness_.named.push_back(origin_of(*op));
    return name_of(*op);
  }

  [[nodiscard]] std::string what_happened() const {
    const std::string call = name_of(culprit_);
    if (culprit_.result == Atom::null) return fmt::format("{} found {} empty", call, subject_);
    if (culprit_.result == Atom::no) return fmt::format("{} found {} full", call, subject_);
    return is_datum(culprit_.result) ? call + " returned " + text_of(culprit_.result)
                                     : call + " added its value";
  }

  /// "7", "one of 7 and 8" or "one of 40 values"
  [[nodiscard]] std::string one_of_the_others() const {
    constexpr std::size_t most_listed = 4;
    if (others_.size() > most_listed) return "one of " + counted(others_.size(), "value");
    std::vector<std::string> texts(others_.size());
    std::ranges::transform(others_, texts.begin(), [&](Atom value) { return text_of(value); });
    return (others_.size() > 1 ? "one of " : "") + joined(texts, " and ");
  }

  std::string why_not_empty() {
    const Operation* add = others_.size() == 1 ? add_of(others_[0]) : nullptr;
    if (add == nullptr || add->pending || add->ret >= culprit_.call)
      return fmt::format(", though {} was in it throughout that call", one_of_the_others());
    const std::string value = text_of(others_[0]);
    if (removal_of(others_[0]) != nullptr) {
      return fmt::format(" while {0} was in it: {1} had returned, and {0} came out only later",
                         value, call_of(add));
    }
    const bool is_last = std::ranges::count_if(whole_.operations, [&](const Operation& op) {
                           return op.call > culprit_.ret && is_datum(op.result);
                         }) == 0;
    return fmt::format(", though {} had returned and nothing had removed {}{}", call_of(add), value,
                       is_last ? ": that value is lost" : "");
  }

  std::string why_not_next() {
    const Discipline discipline = part_.model->discipline;
    if (discipline == Discipline::least || discipline == Discipline::greatest) {
      return fmt::format(": {}, which is {}, was in {} throughout that call", one_of_the_others(),
                         discipline == Discipline::least ? "less" : "greater", subject_);
    }
    const bool is_queue = discipline == Discipline::oldest;
    const Atom other = others_.front();
    const Operation* earlier = add_of(is_queue ? other : culprit_.result);
    const Operation* later = add_of(is_queue ? culprit_.result : other);
    const Operation* removal = removal_of(other);
    const bool is_plain = others_.size() == 1 && earlier != nullptr && later != nullptr &&
                          !earlier->pending && !later->pending && earlier->ret < later->call &&
                          (is_queue || later->ret < culprit_.call) &&
                          (removal == nullptr || removal->call > culprit_.ret);
    if (!is_plain) {
      return fmt::format(": no order of these operations is {} in, first out",
                         is_queue ? "first" : "last");
    }
    const std::string first = call_of(earlier);
    return fmt::format(": {} had returned before {} was called, and {} was still in {}", first,
                       call_of(later), text_of(other), subject_);
  }

  Witness& witness_;
  const History& part_;
  const History& whole_;
  const CallNamer& name_;
  const Operation& culprit_;
  std::string subject_;
  std::vector<Atom> others_;  // the values that the culprit did not return
};

}  // namespace

void put_collection_in_words(Witness& witness, const std::optional<CollectionFault>& fault,
                             const History& whole, const CallNamer& name) {
  witness.sentence = witness.impossible
                         ? CollectionWording(witness, whole, name).of(fault)
                         : fmt::format("No order of the operations on {} explains their results",
                                       subject_of(whole));
}

}  // namespace hindsight

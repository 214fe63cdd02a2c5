// Queues and objects, correct and not, and models with each kind of fault.
#include <array>
#include <atomic>
#include <condition_variable>
#include <cstdlib>
#include <hindsight/adapter.hpp>
#include <list>
#include <map>
#include <mutex>
#include <stdexcept>

namespace {

using hindsight::Key, hindsight::Value;

struct AccountsModel {
  Value deposit(Key account, Value amount) { return balances[account] += amount; }
  bool transfer(Key from, Key to, Value amount) {
    if (balances[from] < amount) return false;
    balances[from] -= amount;
    balances[to] += amount;
    return true;
  }
  [[nodiscard]] int accounts() const { return static_cast<int>(balances.size()); }
  bool operator<(const AccountsModel& other) const { return balances < other.balances; }

  std::map<Key, Value> balances;
};

template <bool IsRacy>
struct Accounts {
  Value deposit(Key account, Value amount) {
    std::unique_lock lock(mutex);
    const Value balance = plain.deposit(account, amount);
    if (!IsRacy) return balance;
    lock.unlock();
    lock.lock();
    return plain.balances[account];
  }
  bool transfer(Key from, Key to, Value amount) {
    const std::lock_guard lock(mutex);
    return plain.transfer(from, to, amount);
  }
  int accounts() {
    const std::lock_guard lock(mutex);
    return plain.accounts();
  }

  std::mutex mutex;
  AccountsModel plain;
};

struct Total {
  Value add(Value amount) { return total += amount; }

  std::atomic<Value> total = 0;
};

enum class Fault { crashes, throws, spins, wavers, hides };

template <Fault Has>
struct TotalModel {
  Value add(Value amount) {
    static std::atomic<int> calls = 0;
    const bool is_due = ++calls % 50 == 0;
    if (is_due && Has == Fault::crashes) std::abort();
    if (is_due && Has == Fault::throws) throw std::runtime_error("no");
    if (is_due && Has == Fault::spins) {
      while (true) ++calls;
    }
    return (total += amount) + (is_due && Has == Fault::wavers ? 1 : 0);
  }
  bool operator<(const TotalModel& other) const {
    return Has != Fault::hides && total < other.total;
  }

  Value total = 0;
};

class BoundedQueue {
 protected:
  bool add(Value value, bool waits) {
    std::unique_lock lock(mutex_);
    if (waits) changed_.wait(lock, [&] { return values_.size() < 2; });
    if (values_.size() == 2) return false;
    values_.push_back(value);
    changed_.notify_all();
    return true;
  }

  std::optional<Value> remove(bool waits) {
    std::unique_lock lock(mutex_);
    if (waits) changed_.wait(lock, [&] { return !values_.empty(); });
    if (values_.empty()) return std::nullopt;
    const Value value = values_.front();
    values_.pop_front();
    changed_.notify_all();
    return value;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Value> values_;
};

struct OnlyWaits : BoundedQueue {
  void wait_push(Value value) { add(value, true); }
  Value wait_pop() { return remove(true).value_or(0); }
};

struct UnstatedCapacity : BoundedQueue {
  bool push(Value value) { return add(value, false); }
  std::optional<Value> pop() { return remove(false); }
  Value wait_pop() { return remove(true).value_or(0); }
};

/// For one producer and one consumer. At the end of its array it publishes before it writes.
struct RacyWrap {
  static constexpr hindsight::Limits limits{.max_producers = 1, .max_consumers = 1, .capacity = 2};

  bool push(Value value) {
    const std::size_t position = tail;
    if (position - head == 2) return false;
    if (position == cells.size()) ++tail;
    cells[position % cells.size()] = value;
    tail = position + 1;
    return true;
  }
  std::optional<Value> pop() {
    if (head == tail) return std::nullopt;
    const Value value = cells[head % cells.size()];
    ++head;
    return value;
  }

  std::array<std::atomic<Value>, 256> cells{};
  std::atomic<std::size_t> head = 0;
  std::atomic<std::size_t> tail = 0;
};

/// Through the C interface.
constexpr hindsight_structure c_ring{
    .name = "c-ring",
    .model = "queue",
    .operations = HINDSIGHT_PUSH | HINDSIGHT_POP | HINDSIGHT_WAIT_POP,
    .create = [](const hindsight_config* /*config*/) -> void* { return new UnstatedCapacity; },
    .destroy = [](void* queue) { delete static_cast<UnstatedCapacity*>(queue); },
    .apply =
        [](void* instance, std::uint64_t operation, hindsight_call* call) {
          auto& queue = *static_cast<UnstatedCapacity*>(instance);
          if (operation == HINDSIGHT_PUSH) return queue.push(call->value) ? 1 : 0;
          call->value = operation == HINDSIGHT_POP ? queue.pop().value_or(0) : queue.wait_pop();
          return operation == HINDSIGHT_POP && call->value != 0 ? 1 : 0;
        },
    .capacity = 2};

}  // namespace

#define ACCOUNTS(racy, name)                                                 \
  HINDSIGHT_OBJECT(Accounts<racy>, AccountsModel, name, "Money in accounts", \
                   HINDSIGHT_OPERATION(transfer, key, key, amount),          \
                   HINDSIGHT_OPERATION(deposit, key, amount), HINDSIGHT_OPERATION(accounts))
ACCOUNTS(false, "accounts");
ACCOUNTS(true, "racy-accounts");

#define TOTAL(fault)                                                 \
  HINDSIGHT_OBJECT(Total, TotalModel<Fault::fault>, "model-" #fault, \
                   HINDSIGHT_OPERATION(add, amount))
TOTAL(crashes);
TOTAL(throws);
TOTAL(spins);
TOTAL(wavers);
TOTAL(hides);

HINDSIGHT_QUEUE(OnlyWaits, "only-waits");
HINDSIGHT_QUEUE(UnstatedCapacity, "unstated-capacity");
HINDSIGHT_QUEUE(RacyWrap, "racy-wrap");
HINDSIGHT_REGISTER(c_ring);

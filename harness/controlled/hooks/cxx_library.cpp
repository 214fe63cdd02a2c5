// The operations inside libstdc++ that order the structure's threads or publish its nodes. The
// library has no hooks, so the engine learns of them from the functions that they are in.
#include <exception>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

// Not in the unnamed namespace, which would keep the hooks that take them from being exported.

/// libstdc++'s __wait_args_base and __wait_result_type, which are part of its ABI since GCC 16.
struct WaitArguments {
  std::uint32_t flags;
  int order;
  std::uint64_t old_value;
  void* state;
  const void* object;
  unsigned char size;
};
struct WaitResult {
  std::uint64_t value;
  unsigned char flags;
};

namespace {

/// Whoever drops an exception's last reference destroys it, after all that the others did with it.
void drop_reference(const void* exception) {
  if (exception == nullptr) return;
  order_by(exception, Edge::release);
  order_by(exception, Edge::acquire);
}

/// The wait loads the object, and its caller trusts that value without loading it again.
void note_load(const WaitArguments& wait, const void* pc) {
  if (controlled_task == nullptr) return;
  runtime.monitor.observe(*controlled_task, {.pc = address_of(pc),
                                             .address = address_of(wait.object),
                                             .size = wait.size,
                                             .kind = EventKind::load,
                                             .order = static_cast<std::uint8_t>(wait.order)});
}

/// As it ends, the thread makes a future ready, with an exchange that we do not see.
void publish_at_thread_exit(void* /*unused*/) {
  runtime.monitor.fence_everywhere(*controlled_task);
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)

// std::exception_ptr::_M_release. The pointer's one field is the exception's address.
HINDSIGHT_HOOK(void, _ZNSt15__exception_ptr13exception_ptr10_M_releaseEv, void* const* pointer) {
  drop_reference(*pointer);
  HINDSIGHT_REAL(_ZNSt15__exception_ptr13exception_ptr10_M_releaseEv)(pointer);
}

HINDSIGHT_HOOK(void, __cxa_end_catch) {
  // Its destructor goes through the hook above.
  if (controlled_task != nullptr && runtime.monitor.tracks_order()) (void)std::current_exception();
  HINDSIGHT_REAL(__cxa_end_catch)();
}

// std::__detail::__wait_impl and __wait_until_impl
HINDSIGHT_HOOK(WaitResult, _ZNSt8__detail11__wait_implEPKvRNS_16__wait_args_baseE,
               const void* address, WaitArguments* wait) {
  const WaitResult result =
      HINDSIGHT_REAL(_ZNSt8__detail11__wait_implEPKvRNS_16__wait_args_baseE)(address, wait);
  if (wait->object == address) note_load(*wait, HINDSIGHT_CALLER);
  return result;
}

#define HINDSIGHT_WAIT_UNTIL(name)                                                               \
  HINDSIGHT_HOOK(WaitResult, name, const void* address, WaitArguments* wait, const void* time) { \
    const WaitResult result = HINDSIGHT_REAL(name)(address, wait, time);                         \
    if (wait->object == address) note_load(*wait, HINDSIGHT_CALLER);                             \
    return result;                                                                               \
  }
HINDSIGHT_WAIT_UNTIL(
    _ZNSt8__detail17__wait_until_implEPKvRNS_16__wait_args_baseERKNSt6chrono8durationIlSt5ratioILl1ELl1000000000EEEE)

// std::__future_base::_State_baseV2::_Make_ready::_M_set, for set_value_at_thread_exit
HINDSIGHT_HOOK(void, _ZNSt13__future_base13_State_baseV211_Make_ready6_M_setEv, void* self) {
  if (Task* task = controlled_task) {
    const Uncontrolled harness;
    std::vector<Cleanup>& destructors = task->data.destructors;
    destructors.insert(destructors.begin(), {publish_at_thread_exit, nullptr});  // runs last
  }
  HINDSIGHT_REAL(_ZNSt13__future_base13_State_baseV211_Make_ready6_M_setEv)(self);
}

// The links of std::list, std::map and std::set. Each function takes at most four words.
#define HINDSIGHT_LINKING(name)                                          \
  HINDSIGHT_HOOK(void*, name, void* a, void* b, void* c, void* d) {      \
    if (controlled_task != nullptr) runtime.monitor.drain_all_buffers(); \
    return HINDSIGHT_REAL(name)(a, b, c, d);                             \
  }
HINDSIGHT_LINKING(_ZNSt8__detail15_List_node_base7_M_hookEPS0_)
HINDSIGHT_LINKING(_ZNSt8__detail15_List_node_base9_M_unhookEv)
HINDSIGHT_LINKING(_ZNSt8__detail15_List_node_base11_M_transferEPS0_S1_)
HINDSIGHT_LINKING(_ZNSt8__detail15_List_node_base10_M_reverseEv)
HINDSIGHT_LINKING(_ZNSt8__detail15_List_node_base4swapERS0_S1_)
HINDSIGHT_LINKING(_ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_)
HINDSIGHT_LINKING(_ZSt28_Rb_tree_rebalance_for_erasePSt18_Rb_tree_node_baseRS_)

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight

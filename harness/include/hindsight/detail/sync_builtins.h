/* Read first by every file of an instrumented build. Not public.
 *
 * The __sync built-ins are full barriers, but they reach the hooks as seq_cst operations, which
 * order less. So each use first tells the worker which object it is on. */
#ifndef __ASSEMBLER__
#pragma GCC system_header

#ifdef __cplusplus
extern "C" {
#endif
/* Returns its argument. */
void* __hindsight_sync_target(const volatile void* __object)
    __attribute__((__nothrow__, __visibility__("default")));
#ifdef __cplusplus
}

/* An assignment takes in the whole first argument, even if a template gives that commas. */
struct __hindsight_sync {
  template <class __Object>
  __Object* operator=(__Object* __object) const {
    return static_cast<__Object*>(__hindsight_sync_target(__object));
  }
};
#define __HINDSIGHT_SYNC(name, ...) __sync_##name(__hindsight_sync() = __VA_ARGS__)
#else
#define __HINDSIGHT_SYNC(name, object, ...) \
  __sync_##name((__typeof__(0 ? (object) : 0))__hindsight_sync_target(object), ##__VA_ARGS__)
#endif

#define __sync_fetch_and_add(...) __HINDSIGHT_SYNC(fetch_and_add, __VA_ARGS__)
#define __sync_fetch_and_add_1(...) __HINDSIGHT_SYNC(fetch_and_add_1, __VA_ARGS__)
#define __sync_fetch_and_add_2(...) __HINDSIGHT_SYNC(fetch_and_add_2, __VA_ARGS__)
#define __sync_fetch_and_add_4(...) __HINDSIGHT_SYNC(fetch_and_add_4, __VA_ARGS__)
#define __sync_fetch_and_add_8(...) __HINDSIGHT_SYNC(fetch_and_add_8, __VA_ARGS__)
#define __sync_fetch_and_add_16(...) __HINDSIGHT_SYNC(fetch_and_add_16, __VA_ARGS__)
#define __sync_fetch_and_sub(...) __HINDSIGHT_SYNC(fetch_and_sub, __VA_ARGS__)
#define __sync_fetch_and_sub_1(...) __HINDSIGHT_SYNC(fetch_and_sub_1, __VA_ARGS__)
#define __sync_fetch_and_sub_2(...) __HINDSIGHT_SYNC(fetch_and_sub_2, __VA_ARGS__)
#define __sync_fetch_and_sub_4(...) __HINDSIGHT_SYNC(fetch_and_sub_4, __VA_ARGS__)
#define __sync_fetch_and_sub_8(...) __HINDSIGHT_SYNC(fetch_and_sub_8, __VA_ARGS__)
#define __sync_fetch_and_sub_16(...) __HINDSIGHT_SYNC(fetch_and_sub_16, __VA_ARGS__)
#define __sync_fetch_and_or(...) __HINDSIGHT_SYNC(fetch_and_or, __VA_ARGS__)
#define __sync_fetch_and_or_1(...) __HINDSIGHT_SYNC(fetch_and_or_1, __VA_ARGS__)
#define __sync_fetch_and_or_2(...) __HINDSIGHT_SYNC(fetch_and_or_2, __VA_ARGS__)
#define __sync_fetch_and_or_4(...) __HINDSIGHT_SYNC(fetch_and_or_4, __VA_ARGS__)
#define __sync_fetch_and_or_8(...) __HINDSIGHT_SYNC(fetch_and_or_8, __VA_ARGS__)
#define __sync_fetch_and_or_16(...) __HINDSIGHT_SYNC(fetch_and_or_16, __VA_ARGS__)
#define __sync_fetch_and_and(...) __HINDSIGHT_SYNC(fetch_and_and, __VA_ARGS__)
#define __sync_fetch_and_and_1(...) __HINDSIGHT_SYNC(fetch_and_and_1, __VA_ARGS__)
#define __sync_fetch_and_and_2(...) __HINDSIGHT_SYNC(fetch_and_and_2, __VA_ARGS__)
#define __sync_fetch_and_and_4(...) __HINDSIGHT_SYNC(fetch_and_and_4, __VA_ARGS__)
#define __sync_fetch_and_and_8(...) __HINDSIGHT_SYNC(fetch_and_and_8, __VA_ARGS__)
#define __sync_fetch_and_and_16(...) __HINDSIGHT_SYNC(fetch_and_and_16, __VA_ARGS__)
#define __sync_fetch_and_xor(...) __HINDSIGHT_SYNC(fetch_and_xor, __VA_ARGS__)
#define __sync_fetch_and_xor_1(...) __HINDSIGHT_SYNC(fetch_and_xor_1, __VA_ARGS__)
#define __sync_fetch_and_xor_2(...) __HINDSIGHT_SYNC(fetch_and_xor_2, __VA_ARGS__)
#define __sync_fetch_and_xor_4(...) __HINDSIGHT_SYNC(fetch_and_xor_4, __VA_ARGS__)
#define __sync_fetch_and_xor_8(...) __HINDSIGHT_SYNC(fetch_and_xor_8, __VA_ARGS__)
#define __sync_fetch_and_xor_16(...) __HINDSIGHT_SYNC(fetch_and_xor_16, __VA_ARGS__)
#define __sync_fetch_and_nand(...) __HINDSIGHT_SYNC(fetch_and_nand, __VA_ARGS__)
#define __sync_fetch_and_nand_1(...) __HINDSIGHT_SYNC(fetch_and_nand_1, __VA_ARGS__)
#define __sync_fetch_and_nand_2(...) __HINDSIGHT_SYNC(fetch_and_nand_2, __VA_ARGS__)
#define __sync_fetch_and_nand_4(...) __HINDSIGHT_SYNC(fetch_and_nand_4, __VA_ARGS__)
#define __sync_fetch_and_nand_8(...) __HINDSIGHT_SYNC(fetch_and_nand_8, __VA_ARGS__)
#define __sync_fetch_and_nand_16(...) __HINDSIGHT_SYNC(fetch_and_nand_16, __VA_ARGS__)
#define __sync_add_and_fetch(...) __HINDSIGHT_SYNC(add_and_fetch, __VA_ARGS__)
#define __sync_add_and_fetch_1(...) __HINDSIGHT_SYNC(add_and_fetch_1, __VA_ARGS__)
#define __sync_add_and_fetch_2(...) __HINDSIGHT_SYNC(add_and_fetch_2, __VA_ARGS__)
#define __sync_add_and_fetch_4(...) __HINDSIGHT_SYNC(add_and_fetch_4, __VA_ARGS__)
#define __sync_add_and_fetch_8(...) __HINDSIGHT_SYNC(add_and_fetch_8, __VA_ARGS__)
#define __sync_add_and_fetch_16(...) __HINDSIGHT_SYNC(add_and_fetch_16, __VA_ARGS__)
#define __sync_sub_and_fetch(...) __HINDSIGHT_SYNC(sub_and_fetch, __VA_ARGS__)
#define __sync_sub_and_fetch_1(...) __HINDSIGHT_SYNC(sub_and_fetch_1, __VA_ARGS__)
#define __sync_sub_and_fetch_2(...) __HINDSIGHT_SYNC(sub_and_fetch_2, __VA_ARGS__)
#define __sync_sub_and_fetch_4(...) __HINDSIGHT_SYNC(sub_and_fetch_4, __VA_ARGS__)
#define __sync_sub_and_fetch_8(...) __HINDSIGHT_SYNC(sub_and_fetch_8, __VA_ARGS__)
#define __sync_sub_and_fetch_16(...) __HINDSIGHT_SYNC(sub_and_fetch_16, __VA_ARGS__)
#define __sync_or_and_fetch(...) __HINDSIGHT_SYNC(or_and_fetch, __VA_ARGS__)
#define __sync_or_and_fetch_1(...) __HINDSIGHT_SYNC(or_and_fetch_1, __VA_ARGS__)
#define __sync_or_and_fetch_2(...) __HINDSIGHT_SYNC(or_and_fetch_2, __VA_ARGS__)
#define __sync_or_and_fetch_4(...) __HINDSIGHT_SYNC(or_and_fetch_4, __VA_ARGS__)
#define __sync_or_and_fetch_8(...) __HINDSIGHT_SYNC(or_and_fetch_8, __VA_ARGS__)
#define __sync_or_and_fetch_16(...) __HINDSIGHT_SYNC(or_and_fetch_16, __VA_ARGS__)
#define __sync_and_and_fetch(...) __HINDSIGHT_SYNC(and_and_fetch, __VA_ARGS__)
#define __sync_and_and_fetch_1(...) __HINDSIGHT_SYNC(and_and_fetch_1, __VA_ARGS__)
#define __sync_and_and_fetch_2(...) __HINDSIGHT_SYNC(and_and_fetch_2, __VA_ARGS__)
#define __sync_and_and_fetch_4(...) __HINDSIGHT_SYNC(and_and_fetch_4, __VA_ARGS__)
#define __sync_and_and_fetch_8(...) __HINDSIGHT_SYNC(and_and_fetch_8, __VA_ARGS__)
#define __sync_and_and_fetch_16(...) __HINDSIGHT_SYNC(and_and_fetch_16, __VA_ARGS__)
#define __sync_xor_and_fetch(...) __HINDSIGHT_SYNC(xor_and_fetch, __VA_ARGS__)
#define __sync_xor_and_fetch_1(...) __HINDSIGHT_SYNC(xor_and_fetch_1, __VA_ARGS__)
#define __sync_xor_and_fetch_2(...) __HINDSIGHT_SYNC(xor_and_fetch_2, __VA_ARGS__)
#define __sync_xor_and_fetch_4(...) __HINDSIGHT_SYNC(xor_and_fetch_4, __VA_ARGS__)
#define __sync_xor_and_fetch_8(...) __HINDSIGHT_SYNC(xor_and_fetch_8, __VA_ARGS__)
#define __sync_xor_and_fetch_16(...) __HINDSIGHT_SYNC(xor_and_fetch_16, __VA_ARGS__)
#define __sync_nand_and_fetch(...) __HINDSIGHT_SYNC(nand_and_fetch, __VA_ARGS__)
#define __sync_nand_and_fetch_1(...) __HINDSIGHT_SYNC(nand_and_fetch_1, __VA_ARGS__)
#define __sync_nand_and_fetch_2(...) __HINDSIGHT_SYNC(nand_and_fetch_2, __VA_ARGS__)
#define __sync_nand_and_fetch_4(...) __HINDSIGHT_SYNC(nand_and_fetch_4, __VA_ARGS__)
#define __sync_nand_and_fetch_8(...) __HINDSIGHT_SYNC(nand_and_fetch_8, __VA_ARGS__)
#define __sync_nand_and_fetch_16(...) __HINDSIGHT_SYNC(nand_and_fetch_16, __VA_ARGS__)
#define __sync_bool_compare_and_swap(...) __HINDSIGHT_SYNC(bool_compare_and_swap, __VA_ARGS__)
#define __sync_bool_compare_and_swap_1(...) __HINDSIGHT_SYNC(bool_compare_and_swap_1, __VA_ARGS__)
#define __sync_bool_compare_and_swap_2(...) __HINDSIGHT_SYNC(bool_compare_and_swap_2, __VA_ARGS__)
#define __sync_bool_compare_and_swap_4(...) __HINDSIGHT_SYNC(bool_compare_and_swap_4, __VA_ARGS__)
#define __sync_bool_compare_and_swap_8(...) __HINDSIGHT_SYNC(bool_compare_and_swap_8, __VA_ARGS__)
#define __sync_bool_compare_and_swap_16(...) __HINDSIGHT_SYNC(bool_compare_and_swap_16, __VA_ARGS__)
#define __sync_val_compare_and_swap(...) __HINDSIGHT_SYNC(val_compare_and_swap, __VA_ARGS__)
#define __sync_val_compare_and_swap_1(...) __HINDSIGHT_SYNC(val_compare_and_swap_1, __VA_ARGS__)
#define __sync_val_compare_and_swap_2(...) __HINDSIGHT_SYNC(val_compare_and_swap_2, __VA_ARGS__)
#define __sync_val_compare_and_swap_4(...) __HINDSIGHT_SYNC(val_compare_and_swap_4, __VA_ARGS__)
#define __sync_val_compare_and_swap_8(...) __HINDSIGHT_SYNC(val_compare_and_swap_8, __VA_ARGS__)
#define __sync_val_compare_and_swap_16(...) __HINDSIGHT_SYNC(val_compare_and_swap_16, __VA_ARGS__)
#define __sync_lock_test_and_set(...) __HINDSIGHT_SYNC(lock_test_and_set, __VA_ARGS__)
#define __sync_lock_test_and_set_1(...) __HINDSIGHT_SYNC(lock_test_and_set_1, __VA_ARGS__)
#define __sync_lock_test_and_set_2(...) __HINDSIGHT_SYNC(lock_test_and_set_2, __VA_ARGS__)
#define __sync_lock_test_and_set_4(...) __HINDSIGHT_SYNC(lock_test_and_set_4, __VA_ARGS__)
#define __sync_lock_test_and_set_8(...) __HINDSIGHT_SYNC(lock_test_and_set_8, __VA_ARGS__)
#define __sync_lock_test_and_set_16(...) __HINDSIGHT_SYNC(lock_test_and_set_16, __VA_ARGS__)
#define __sync_lock_release(...) __HINDSIGHT_SYNC(lock_release, __VA_ARGS__)
#define __sync_lock_release_1(...) __HINDSIGHT_SYNC(lock_release_1, __VA_ARGS__)
#define __sync_lock_release_2(...) __HINDSIGHT_SYNC(lock_release_2, __VA_ARGS__)
#define __sync_lock_release_4(...) __HINDSIGHT_SYNC(lock_release_4, __VA_ARGS__)
#define __sync_lock_release_8(...) __HINDSIGHT_SYNC(lock_release_8, __VA_ARGS__)
#define __sync_lock_release_16(...) __HINDSIGHT_SYNC(lock_release_16, __VA_ARGS__)
#endif

/* Read first by every file of an instrumented build. Not public.
 *
 * The __sync built-ins are full barriers, but they reach the hooks as seq_cst operations, which
 * order less. So each use also calls a function that does nothing, whose name tells the worker. */
#ifndef __ASSEMBLER__
#pragma GCC system_header

#ifdef __cplusplus
extern "C" {
#endif
void __hindsight_sync_builtin(void) __attribute__((__nothrow__, __visibility__("default")));
#ifdef __cplusplus
}
#endif

/* It goes before the first argument, which is a pointer, and leaves its type and value alone. */
#define __HINDSIGHT_SYNC (__hindsight_sync_builtin(), 0) ? 0:

#define __sync_fetch_and_add(...) __sync_fetch_and_add(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_fetch_and_sub(...) __sync_fetch_and_sub(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_fetch_and_or(...) __sync_fetch_and_or(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_fetch_and_and(...) __sync_fetch_and_and(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_fetch_and_xor(...) __sync_fetch_and_xor(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_fetch_and_nand(...) __sync_fetch_and_nand(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_add_and_fetch(...) __sync_add_and_fetch(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_sub_and_fetch(...) __sync_sub_and_fetch(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_or_and_fetch(...) __sync_or_and_fetch(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_and_and_fetch(...) __sync_and_and_fetch(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_xor_and_fetch(...) __sync_xor_and_fetch(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_nand_and_fetch(...) __sync_nand_and_fetch(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_bool_compare_and_swap(...) __sync_bool_compare_and_swap(__HINDSIGHT_SYNC __VA_ARGS__)
#define __sync_val_compare_and_swap(...) __sync_val_compare_and_swap(__HINDSIGHT_SYNC __VA_ARGS__)
#endif

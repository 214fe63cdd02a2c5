# shellcheck shell=bash
# Controlled rounds a second, beside the last release. See results/scheduler.md.
old_program=$(last_release)

# Prints the processor seconds of 40,000 rounds: seconds_of PROGRAM ARGUMENT...
seconds_of() {
  cost_of "$1" run "${@:2}" --scheduler random --threads 3 --ops 3 --keys 4 --rounds 40000 --seed 1 \
    --jobs 1 --out "${scratch:?}/out" | cut -d' ' -f1
}

# Each is the release's options, and then today's for the same rounds.
modes=('|--machine sequential' '--races|--races --machine sequential' '--weak-memory|--weak-memory')
heading Structure Sequential "\`--races\`" "\`--weak-memory\`"
for structure in bwtree/delta-chain coupling/list deque/chase-lev full-size/epoch-hash give-up/hash link/btree \
  lsm/list queue/michael-scott skiplist/michael weak/hazard-map library/tbb-hash-map library/xenium-hazard-list; do
  ratios=()
  for mode in "${modes[@]}"; do
    read -ra old <<<"${mode%|*}"
    read -ra new <<<"${mode#*|}"
    for _ in 1 2 3; do
      ratio "$(seconds_of "$old_program" "$structure" "${old[@]}")" \
        "$(seconds_of "${build:?}/hindsight" "$structure" "${new[@]}")"
    done >"$scratch/runs"
    ratios+=("$(medians <"$scratch/runs")")
  done
  echo "${ratios[*]}" >>"$scratch/ratios"
  # shellcheck disable=SC2046  # one cell for each
  row "\`$structure\`" $(printf '%.2f ' "${ratios[@]}")
done
read -ra means < <(awk '{ for (i = 1; i <= NF; i++) sum[i] += log($i) }
  END { print exp(sum[1] / NR), exp(sum[2] / NR), exp(sum[3] / NR) }' "$scratch/ratios")
row 'Geometric mean' "$(judged %.2f "${means[0]}" '>= 1')" "$(judged %.2f "${means[1]}" '>= 1')" \
  "$(judged %.2f "${means[2]}" '>= 1')"

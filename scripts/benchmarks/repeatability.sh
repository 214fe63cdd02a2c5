# shellcheck shell=bash
# Whether seeds repeat across processes, and how soon libcuckoo's crash shows. See results/scheduler.md.
hindsight() {
  "${build:?}/hindsight" "$@" --out "$build/out" 2>/dev/null || true
}

for structure in library/{tbb-hash-map,tbb-set,xenium-hazard-list,libcds-skip-list}; do
  same=0
  for seed in $(seq 300); do
    for copy in a b; do
      rm -f "$build/trace-$copy"
      hindsight run "$structure" --scheduler pct --seed "$seed" --jobs 1 --rounds 3 \
        --threads 3 --ops 4 --keys 6 --save-history "$build/trace-$copy" >/dev/null
    done
    if grep -q '"turns":\[\[' "$build/trace-a" && cmp -s "$build"/trace-[ab]; then ((++same)); fi
  done
  echo "$structure: $same of 300 seeds gave identical traces"
done

echo "libcuckoo, seconds to a failure with default options:"
for seed in $(seq 20); do
  found=$(hindsight run library/libcuckoo --seed "$seed" --json --shrink-time 0)
  sed -E 's/.*"verdict":"([a-z]+)".*"seconds":([0-9.]+).*"kind":"([a-z-]+)".*/\2 \3/' <<<"$found"
done | sort -n | paste -sd,
file=$(hindsight run library/libcuckoo --seed 1 --json | sed -E 's/.*"file":"([^"]+)".*/\1/')
for _ in $(seq 100); do
  hindsight replay "$file" --json --shrink-time 0
done | grep -c '"verdict":"fail","seed":1,"rounds":1,' | sed 's/$/ of 100 replays failed in one round/'

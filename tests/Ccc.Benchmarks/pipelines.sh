# shellcheck shell=sh
# Runs on our kernel: some 4,000 short processes, joined by pipes, with a little file work.
total=0
round=0
while [ "$round" -lt 300 ]; do
    seq "$round" $((round + 200)) | grep -v 5 | sort -r | tee /tmp/numbers | wc -l >/tmp/count
    read -r count </tmp/count
    first=$(head -n 1 /tmp/numbers | tr 0-4 5-9)
    kinds=$(sed 's/.$//' /tmp/numbers | cut -c 1-2 | uniq | wc -l)
    rm /tmp/numbers /tmp/count
    total=$((total + count + first + kinds))
    round=$((round + 1))
done
echo "finished with $total"

hear() { read -r line && echo "buplab: $line" >>dialog.txt; }
say() { echo "solver: $1" >>dialog.txt && echo "$1"; }

: >dialog.txt
hear
say 'a line for the log'
for point in '0 0' '1.5 nan' '2 2e0' '3 3'; do
	say "eval $point"
	hear
done
say 'done 1 1'

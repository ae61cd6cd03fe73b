#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Reading and changing a DESFire's files, and transactions.

# shellcheck source=selftests/tool/desfire.sh
. "$(dirname "$0")/desfire.sh"

prepare card create-app 000011
prepare app create standard 0 600 --read-write free
prepare app create backup 1 4 --read-write free
prepare app create value 2 100 --max 1000 --read-write free --limited-credit
prepare app create linear 3 100 3 --read-write free
prepare app create cyclic 4 2 3 --read-write free
prepare app create value 5 -7 --min -10 --protection des

sends "write" "$IN_APP 66020D00 6609160100001122334455 $COMMIT" "" app write 0 1 1122334455
sends "read" "$IN_APP 66020D00 66051500000005" 0011223344 app read 0 0 5
long=$(counting 0 600)
succeeds "write of three parts" app write 0 0 "$long"
sends "read of a whole file" \
	"$IN_APP 66020C00 66020D00 660515000000E0 660515E00000E0 660515C0010098" "$long" app read 0
prints "read to the end" '{"data": "5657"}' app read 0 598 --json
fails "write beyond the end" 1 "beyond the file" app write 0 1 "$(counting 9 600)"
prints "changes nothing" "$long" app read 0
fails "read beyond the end" 1 "only 600 bytes" app read 0 600
fails "read of a value file" 1 "desfire value" app read 2
rejects LENGTH desfire --app 000011 read 0 0 0
rejects HEX desfire --app 000011 write 0 0 123
rejects OFFSET desfire --app 000011 write 0 -1 12

sends "value" "$IN_APP 66020D02 660117" 100 app value 2
fails "value without its key" 4 "needs another key" app value 5
prints "a negative value" -7 master value 5
rejects FILE desfire --app 000011 value 32
sends "credit" "$IN_APP 66020D02 66051802010000 $COMMIT" "" app credit 2 258
sends "debit" "$IN_APP 66020D02 6605193A000000 $COMMIT" "" app debit 2 58
fails "limited-credit of more than the debit" 1 "beyond the file" app limited-credit 2 59
sends "limited-credit" "$IN_APP 66020D02 66051A08000000 $COMMIT" "" app limited-credit 2 8
fails "only once" 1 "beyond the file" app limited-credit 2 1
fails "debit below the limit" 6 "too low" app debit 2 309
fails "credit above the limit" 1 "beyond the file" app credit 2 693
prints "the value after all that" 308 app value 2
rejects AMOUNT desfire --app 000011 credit 2 0
rejects AMOUNT desfire --app 000011 debit 2 -1
rejects AMOUNT desfire --app 000011 limited-credit 2 0x80000000

prints "records of an empty file" "" app records 3
for first in 1 2 3; do
	prepare app write 3 0 "$(counting "$first" 100)"
	prepare app write 4 0 "$first$first$first$first"
done
fails "a full linear file" 1 "beyond the file" app write 3 0 00
sends "records in two parts" "$IN_APP 66020C03 66020D03 66051501000002 66051500000001" \
	"$(lines "$(counting 1 100)" "$(counting 2 100)" "$(counting 3 100)")" app records 3
prints "records but the newest" "$(counting 2 100)" app records 3 1 1
prints "a cyclic file keeps the newest" "$(lines 2222 3333)" app records 4
fails "more records than there are" 1 "only 2 records" app records 4 0 3
rejects --yes desfire --app 000011 clear-records 3
sends "clear-records" "$IN_APP 66020D03 66011B $COMMIT" "" app clear-records 3 --yes
prints "empties the file" "" app records 3

# shellcheck disable=SC2317
both() {
	app value 2 && app read 1
}
sends "transaction" "$IN_APP 66020D02 66051908000000 66020D01 660616000000CAFE $COMMIT" "" \
	app transaction "debit 2 8" "write 1 0 CA FE"
prints "changes both files" "$(lines 300 CAFE0000)" both
sends "transaction --abort" "$IN_APP 66020D01 66051600000011 66011D" '{"outcome": "aborted"}' \
	app transaction "write 1 0 11" --abort --json
fails "a transaction whose last step fails" 6 "too low" app transaction "write 1 0 22" "debit 2 301"
rejects "cannot begin with 'read'" desfire --app 000011 transaction "debit 2 1" "read 0"
rejects "takes FILE AMOUNT" desfire --app 000011 transaction "debit 2"
rejects "cannot begin" desfire --app 000011 transaction ""
rejects --yes desfire --app 000011 transaction "clear-records 4"

given fault pull after prefix=660519
fails "a card that leaves before the commit" 3 "no DESFire" \
	app transaction "debit 2 1" "write 1 0 33"
given put 1 "$CARD" ';' fault lose-reply prefix=660519
fails "a debit whose answer is lost is not committed" 1 "cannot debit" app debit 2 1
prints "none of those changed a file" "$(lines 300 CAFE0000)" both
given fault lose-reply prefix="$COMMIT"
fails "a commit whose answer is lost" 5 "outcome unknown" app debit 2 1
prints "was made once" 299 app value 2
given fault pull before prefix="$COMMIT"
fails "a card that leaves at the commit" 5 "outcome unknown" app debit 2 1

finish

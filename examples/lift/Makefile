CTLSTAR ?= ctlstar
CFLAGS = -std=c99 -O2 -Wall -Wextra -pedantic

.PHONY: run
run: building
	./building

building: building.c lift.h
	$(CC) $(CFLAGS) -o $@ building.c

lift.h: lift.ctls
	$(CTLSTAR) synth lift.ctls --name lift --monitor -o $@

// A building with a few passengers, whose lift is run by the controller in lift.h. `make` generates that and runs this.

#include <stdio.h>

#include "lift.h"

enum { MOST_STEPS = 100, STEPS_IN_DOORWAY = 2 };

typedef struct {
    const char *name;
    int arrives, from, to;
    enum { AWAY, WAITING, RIDING, DELIVERED } state;
} passenger;

static passenger passengers[] = {{"Ada", 1, 2, 0, AWAY}, {"Bo", 3, 1, 3, AWAY}, {"Cy", 12, 0, 2, AWAY}};
enum { PASSENGERS = sizeof passengers / sizeof passengers[0] };

// Each passenger presses a button once: the controller has to remember it.
static void call(passenger *who, lift_inputs *next, int floor)
{
    next->button[floor] = true;
    printf("  %s presses %d.", who->name, floor);
}

// Lets a passenger arrive, get in or get out. Gives whether that blocks the doorway.
static bool act(passenger *who, int step, int floor, bool open, lift_inputs *next)
{
    if (who->state == AWAY && step == who->arrives) {
        who->state = WAITING;
        call(who, next, who->from);
    } else if (who->state == WAITING && open && floor == who->from) {
        who->state = RIDING;
        printf("  %s gets in.", who->name);
        call(who, next, who->to);
        return true;
    } else if (who->state == RIDING && open && floor == who->to) {
        who->state = DELIVERED;
        printf("  %s gets out.", who->name);
        return true;
    }
    return false;
}

int main(void)
{
    static const char *const motor_names[] = {[LIFT_MOTOR_HALT] = "", [LIFT_MOTOR_RISE] = "up", [LIFT_MOTOR_SINK] = "down"};
    lift_state lift;
    lift_reset(&lift);
    lift_inputs in = {.floor = 0};
    int blocked_for = 0;

    for (int step = 0; step < MOST_STEPS; step++) {
        lift_outputs out;
        if (!lift_step(&lift, &in, &out) || out.assumptions_broken) {
            puts("The building does not behave as lift.ctls assumes.");
            return 1;
        }
        printf("%2d  floor %d  %-4s", step, (int)in.floor, out.open ? "open" : motor_names[out.motor]);

        lift_inputs next = {.floor = in.floor + (out.motor == LIFT_MOTOR_RISE) - (out.motor == LIFT_MOTOR_SINK)};
        int delivered = 0;
        for (int i = 0; i < PASSENGERS; i++) {
            if (act(&passengers[i], step, in.floor, out.open, &next)) blocked_for = STEPS_IN_DOORWAY;
            delivered += passengers[i].state == DELIVERED;
        }
        next.beam = blocked_for > 0;
        blocked_for -= next.beam;
        in = next;
        putchar('\n');
        if (delivered == PASSENGERS) {
            puts("Everybody has arrived.");
            return 0;
        }
    }
    puts("Somebody is still waiting.");
    return 1;
}

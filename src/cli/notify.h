/* Readiness and reload notices for systemd. */
#pragma once

/* Sends a state such as "READY=1" to systemd, if it started this process with Type=notify. */
void notify_supervisor(const char *state);

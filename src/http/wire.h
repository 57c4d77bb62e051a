/* A connection's socket, seen past libmicrohttpd. That library closes some connections without a
 * word, such as one whose headers leave no memory for the reply's, and does not say when it has.
 * The kernel's byte counts show it, and a short refusal is then written here. */
#pragma once

#include "base/common.h"

typedef struct {
    uint64_t received, written; /* since it was opened; both 0 if the kernel does not say */
    bool open;                  /* in both directions */
    bool half_closed;           /* the client has stopped sending */
} WireState;

WireState wire_state(int socket);
bool wire_has_unread_bytes(int socket);

/* Writes a whole JSON error reply, without waiting. The message must need no escapes. */
void wire_refuse(int socket, unsigned status, const char *message);

/* A client that has closed its connection looks like one that has only stopped sending and still
 * wants its reply. Sending it something tells them apart, as the first answers with a reset. That
 * is an interim reply or, for HTTP/1.0, a byte of urgent data, which is not part of the stream.
 * `probed` records that it has been sent. */
bool wire_client_has_left(int socket, bool takes_interim_replies, bool *probed);

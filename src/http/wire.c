#include "http/wire.h"

#include <linux/tcp.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

/* Linux's numbers for them. netinet/tcp.h names these, but its tcp_info lacks the byte counts. */
enum { STATE_ESTABLISHED = 1, STATE_CLOSE_WAIT = 8 };

WireState wire_state(int socket) {
    struct tcp_info info = {0};
    getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    bool half_closed = info.tcpi_state == STATE_CLOSE_WAIT;
    /* The end of the client's stream is counted as a byte. */
    return (WireState){
        .received = info.tcpi_bytes_received - (half_closed && info.tcpi_bytes_received),
        .written = info.tcpi_bytes_sent - info.tcpi_bytes_retrans + info.tcpi_notsent_bytes,
        .open = info.tcpi_state == STATE_ESTABLISHED,
        .half_closed = half_closed};
}

bool wire_has_unread_bytes(int socket) {
    int count = 0;
    return ioctl(socket, FIONREAD, &count) == 0 && count > 0;
}

void wire_refuse(int socket, unsigned status, const char *message) {
    char body[256], reply[512];
    snprintf(body, sizeof body, "{\"error\":\"%.200s\"}\n", message);
    snprintf(reply, sizeof reply,
             "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Type: application/json\r\n"
             "Cache-Control: no-store\r\nAccess-Control-Allow-Origin: *\r\n"
             "Content-Length: %zu\r\n\r\n%s",
             status, MHD_get_reason_phrase_for(status), strlen(body), body);
    send(socket, reply, strlen(reply), MSG_NOSIGNAL | MSG_DONTWAIT);
}

bool wire_client_has_left(int socket, bool takes_interim_replies, bool *probed) {
    struct pollfd peer = {.fd = socket, .events = POLLRDHUP | POLLOUT};
    if (poll(&peer, 1, 0) == 1 && peer.revents == peer.events && !*probed) {
        const char *probe = takes_interim_replies ? "HTTP/1.1 100 Continue\r\n\r\n" : "\n";
        *probed = true;
        send(socket, probe, strlen(probe),
             MSG_NOSIGNAL | MSG_DONTWAIT | (takes_interim_replies ? 0 : MSG_OOB));
        poll(&peer, 1, 0);
    }
    return peer.revents & (POLLERR | POLLHUP);
}

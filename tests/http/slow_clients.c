#include "support/daemon.h"

#include <poll.h>
#include <sys/socket.h>

/* With so many bytes on their way, some arrive just as the daemon ends their connection's input. */
TEST(every_client_that_dribbles_past_its_time_gets_a_408) {
    enum { CLIENTS = 100 };
    Daemon daemon = daemon_start("--idle-timeout 1 --request-timeout 1");
    struct pollfd clients[CLIENTS];
    for (int i = 0; i < CLIENTS; i++) {
        clients[i] = (struct pollfd){.fd = http_connect(&daemon), .events = POLLIN};
        http_send(clients[i].fd, i % 2 ? "GET /" : "GET /healthz HTTP/1.1\r\nX: ");
    }
    while (poll(clients, CLIENTS, 0) < CLIENTS) {
        for (int i = 0; i < CLIENTS; i++)
            if (!clients[i].revents)
                send(clients[i].fd, "a", 1, MSG_NOSIGNAL);
        poll(NULL, 0, 1);
    }
    for (int i = 0; i < CLIENTS; i++)
        ck_assert_int_eq(http_receive(clients[i].fd, false).status, 408);
    daemon_stop(&daemon);
}

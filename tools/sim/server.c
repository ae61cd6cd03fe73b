// SPDX-License-Identifier: GPL-2.0-only
/* Control connections: the socket, standard input, and the client for the shell. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <unistd.h>

#include "control.h"

#define LINE_MAX_BYTES 20000

struct connection {
	struct watch watch;
	int in, out;
	bool overlong;
	size_t len;
	char line[LINE_MAX_BYTES + 1];
};

static const char *socket_path;
static int listener;

static bool answer(const struct connection *connection, bool ok, char *text)
{
	struct iovec parts[] = {
		{ ok ? "ok" : "error", ok ? 2 : 5 },
		{ " ", !!*text },
		{ text, strlen(text) },
		{ "\n", 1 },
	};

	return writev(connection->out, parts, ARRAY_SIZE(parts)) ==
	       (ssize_t)(parts[0].iov_len + parts[1].iov_len + parts[2].iov_len + 1);
}

static bool serve_line(struct connection *connection, char *line)
{
	bool ok, sent;
	char *text;

	if (connection->overlong) {
		connection->overlong = false;
		return answer(connection, false, "the line is too long");
	}
	text = control_run(line, &ok);
	sent = answer(connection, ok, text);
	free(text);
	return sent;
}

/* False at the end of the input, or if the other side takes no more answers. */
static bool serve(struct connection *connection)
{
	char *next = connection->line;
	ssize_t got = read(connection->in, next + connection->len,
			   LINE_MAX_BYTES - connection->len);

	if (got < 0)
		return errno == EAGAIN || errno == EINTR;
	if (!got && connection->len)
		next[connection->len++] = '\n';
	connection->len += got;
	for (;;) {
		char *end = memchr(next, '\n', connection->len);

		if (!end)
			break;
		*end++ = 0;
		connection->len -= end - next;
		if (!serve_line(connection, next))
			return false;
		next = end;
	}
	memmove(connection->line, next, connection->len);
	if (connection->len == LINE_MAX_BYTES) {
		connection->overlong = true;
		connection->len = 0;
	}
	return got > 0;
}

static void connection_ready(void *owner, uint32_t events UNUSED)
{
	struct connection *connection = owner;

	if (serve(connection))
		return;
	if (connection->in != connection->out) {
		loop_stop(0);
		return;
	}
	close(connection->in);
	free(connection);
}

static void accept_client(void *owner UNUSED, uint32_t events UNUSED)
{
	int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
	struct connection *connection;

	if (fd < 0)
		return;
	connection = allocate(sizeof(*connection));
	connection->watch = (struct watch){ connection_ready, connection };
	connection->in = fd;
	connection->out = fd;
	if (loop_watch(fd, EPOLLIN, &connection->watch)) {
		close(fd);
		free(connection);
	}
}

void server_read_stdin(void)
{
	static struct connection input;

	input.watch = (struct watch){ connection_ready, &input };
	input.in = STDIN_FILENO;
	input.out = STDOUT_FILENO;
	if (!loop_watch(input.in, EPOLLIN, &input.watch))
		return;
	/* A file cannot be watched, and never makes us wait. */
	while (serve(&input))
		;
	loop_stop(0);
}

static bool make_address(struct sockaddr_un *address, const char *path, const char *suffix)
{
	address->sun_family = AF_UNIX;
	if (snprintf(address->sun_path, sizeof(address->sun_path), "%s%s", path, suffix) <
	    (int)sizeof(address->sun_path))
		return true;
	errno = ENAMETOOLONG;
	return false;
}

static int connect_to(const char *path)
{
	struct sockaddr_un address;
	int fd, error;

	if (!make_address(&address, path, ""))
		return -1;
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || !connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}

bool server_name_is_free(const char *path)
{
	struct stat old;
	int fd;

	if (lstat(path, &old))
		return true;
	if (!S_ISSOCK(old.st_mode)) {
		warnx("%s exists and is not a socket", path);
		return false;
	}
	fd = connect_to(path);
	if (fd < 0)
		return true;
	close(fd);
	warnx("%s is in use", path);
	return false;
}

/* It is bound under another name first, so that whoever sees the socket can connect. */
static bool bind_in_place(const char *path)
{
	struct sockaddr_un address;
	char suffix[16];
	mode_t mask;
	bool bound;

	snprintf(suffix, sizeof(suffix), ".%d", getpid());
	if (!make_address(&address, path, suffix))
		return false;
	mask = umask(0077);
	bound = !bind(listener, (struct sockaddr *)&address, sizeof(address));
	umask(mask);
	if (bound && (listen(listener, SOMAXCONN) || rename(address.sun_path, path))) {
		unlink(address.sun_path);
		return false;
	}
	return bound;
}

bool server_listen(const char *path)
{
	static struct watch watch = { .ready = accept_client };

	listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (listener < 0 || loop_watch(listener, EPOLLIN, &watch) || !bind_in_place(path)) {
		warn("cannot listen on %s", path);
		return false;
	}
	socket_path = path;
	return true;
}

void server_clean_up(void)
{
	if (socket_path)
		unlink(socket_path);
	socket_path = NULL;
}

int client_send(const char *path, int argc, char **argv)
{
	int fd = connect_to(path);
	FILE *stream = fd < 0 ? NULL : fdopen(fd, "r");
	char *line = NULL;
	size_t size = 0;
	int status = 1;

	if (!stream) {
		warn("no simulator at %s", path);
		return 1;
	}
	for (int i = 0; i < argc; i++) {
		/* One argument is a whole line; among several, each is one word. */
		const char *quote = argc > 1 && strchr(argv[i], ' ') && !strchr(argv[i], '"') ?
				    "\"" : "";

		dprintf(fd, "%s%s%s%c", quote, argv[i], quote, i == argc - 1 ? '\n' : ' ');
	}
	if (getline(&line, &size, stream) <= 0) {
		warnx("the simulator at %s did not answer", path);
	} else if (!strncmp(line, "ok", 2)) {
		fputs(line[2] == ' ' ? line + 3 : "", stdout);
		status = 0;
	} else {
		line[strcspn(line, "\n")] = 0;
		warnx("%s", line + (strncmp(line, "error ", 6) ? 0 : 6));
	}
	free(line);
	fclose(stream);
	return status;
}

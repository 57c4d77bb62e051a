#include "formats/sink.h"

#include "base/budget.h"
#include "base/scratch.h"

#include <assert.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

static bool discard(Sink *sink, const void *bytes, size_t count, Error *error) {
    (void)sink, (void)bytes, (void)count, (void)error;
    return true;
}

Sink measuring_sink(void) {
    return (Sink){.forward = discard};
}

static uint8_t *start_in_memory(const Sink *sink) {
    return sink->memory->data + (sink->memory->size - sink->size);
}

static bool write_memory(Sink *sink, size_t offset, const void *bytes, size_t count, Error *error) {
    size_t growth = MAX(offset + count, sink->size) - sink->size;
    uint8_t *room = buffer_reserve(sink->memory, growth);
    if (!room)
        return FAIL_NO_MEMORY(error);
    if (offset > sink->size)
        memset(room, 0, offset - sink->size);
    room[growth] = 0;
    memcpy(start_in_memory(sink) + offset, bytes, count);
    sink->memory->size += growth;
    return true;
}

static bool write_file(int descriptor, uint64_t offset, const uint8_t *bytes, size_t count,
                       Error *error) {
    for (size_t done = 0; done < count;) {
        ssize_t written = pwrite(descriptor, bytes + done, count - done, (off_t)(offset + done));
        if (written < 0 && errno != EINTR)
            return FAIL(error, ERROR_SYSTEM, "cannot write: %s", strerror(errno));
        done += (size_t)MAX(written, 0);
    }
    return true;
}

bool sink_write_at(Sink *sink, uint64_t offset, const void *bytes, size_t count, Error *error) {
    if (count == 0)
        return true;
    uint64_t end = offset + count;
    if (end > sink->size && sink->may_grow && !sink->may_grow(sink, end, error))
        return false;
    assert(!sink->forward || offset == sink->size);
    if (!(sink->forward  ? sink->forward(sink, bytes, count, error)
          : sink->memory ? write_memory(sink, offset, bytes, count, error)
                         : write_file(sink->descriptor, offset, bytes, count, error)))
        return false;
    sink->size = MAX(sink->size, end);
    return true;
}

bool sink_append(Sink *sink, const void *bytes, size_t count, Error *error) {
    return sink_write_at(sink, sink->size, bytes, count, error);
}

bool sink_append_text(Sink *sink, const char *text, Error *error) {
    return sink_append(sink, text, strlen(text), error);
}

bool sink_append_json(Sink *sink, json_t *object, Error *error) {
    Buffer text = {0};
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        buffer_printf(&text, "%s\n  \"%s\": ", text.size ? "," : "{", key);
        json_write_exact(&text, value);
    }
    buffer_append_text(&text, "\n}\n");
    text.failed |= !object;
    bool ok = buffer_ok(&text, error) && sink_append(sink, text.data, text.size, error);
    buffer_free(&text);
    return ok;
}

bool sink_read_at(const Sink *sink, uint64_t offset, void *bytes, size_t count, Error *error) {
    if (sink->memory) {
        memcpy(bytes, start_in_memory(sink) + offset, count);
        return true;
    }
    ssize_t got = pread(sink->descriptor, bytes, count, (off_t)offset);
    return got == (ssize_t)count || FAIL(error, ERROR_SYSTEM, "cannot read back: %s",
                                         got < 0 ? strerror(errno) : "the file has shrunk");
}

bool sink_drop_front(Sink *sink, uint64_t count, Error *error) {
    assert(count <= sink->size);
    uint64_t left = sink->size - count;
    ScratchMark mark = scratch_mark();
    uint8_t *block = scratch_take(MEGABYTE, 1, error);
    bool ok = block != NULL;
    for (uint64_t done = 0; ok && done < left; done += MEGABYTE) {
        size_t size = (size_t)MIN(MEGABYTE, left - done);
        ok = budget_check(error) && sink_read_at(sink, count + done, block, size, error) &&
             sink_write_at(sink, done, block, size, error);
    }
    scratch_release(mark);
    if (!ok)
        return false;
    if (sink->memory)
        sink->memory->size -= count;
    else if (ftruncate(sink->descriptor, (off_t)left) != 0)
        return FAIL(error, ERROR_SYSTEM, "cannot write: %s", strerror(errno));
    sink->size = left;
    return true;
}

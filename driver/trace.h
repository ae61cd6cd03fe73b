/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM mifare

#if !defined(MIFARE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define MIFARE_TRACE_H

#include <linux/mifare.h>
#include <linux/tracepoint.h>

/* Only the first @shown bytes reach the buffer: the rest may be a key. */
DECLARE_EVENT_CLASS(mifare_frame,
		    TP_PROTO(const char *tty, u8 station, const u8 *data, size_t len, size_t shown),
		    TP_ARGS(tty, station, data, len, shown),
		    TP_STRUCT__entry(__array(char, tty, MIFARE_NAME_SIZE)
				     __field(u8, station)
				     __field(u16, len)
				     __field(u16, shown)
				     __dynamic_array(u8, data, shown)),
		    TP_fast_assign(memcpy(__entry->tty, tty, MIFARE_NAME_SIZE);
				   __entry->station = station;
				   __entry->len = len;
				   __entry->shown = shown;
				   memcpy(__get_dynamic_array(data), data, shown);),
		    TP_printk("%s station=%u len=%u data=%s%s", __entry->tty, __entry->station,
			      __entry->len, __print_hex(__get_dynamic_array(data), __entry->shown),
			      __entry->shown < __entry->len ? " (masked)" : ""));

DEFINE_EVENT(mifare_frame, mifare_request,
	     TP_PROTO(const char *tty, u8 station, const u8 *data, size_t len, size_t shown),
	     TP_ARGS(tty, station, data, len, shown));

DEFINE_EVENT(mifare_frame, mifare_reply,
	     TP_PROTO(const char *tty, u8 station, const u8 *data, size_t len, size_t shown),
	     TP_ARGS(tty, station, data, len, shown));

TRACE_EVENT(mifare_fault,
	    TP_PROTO(const char *tty, u8 station, const char *counter),
	    TP_ARGS(tty, station, counter),
	    TP_STRUCT__entry(__array(char, tty, MIFARE_NAME_SIZE)
			     __field(u8, station)
			     __array(char, counter, 16)),
	    TP_fast_assign(memcpy(__entry->tty, tty, MIFARE_NAME_SIZE);
			   __entry->station = station;
			   strscpy_pad(__entry->counter, counter, sizeof(__entry->counter));),
	    TP_printk("%s station=%u %s", __entry->tty, __entry->station, __entry->counter));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>

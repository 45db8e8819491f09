package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"fmt"
)

// Kind is a class of failure. Test for one with errors.Is.
type Kind int32

// The kinds of failure. Later releases may add to them.
const (
	ErrInvalidArgument Kind = C.SFAC_ERROR_INVALID_ARGUMENT
	ErrParse           Kind = C.SFAC_ERROR_PARSE
	ErrInvalidField    Kind = C.SFAC_ERROR_INVALID_FIELD
	ErrRingMismatch    Kind = C.SFAC_ERROR_RING_MISMATCH
	ErrNotDivisible    Kind = C.SFAC_ERROR_NOT_DIVISIBLE
	ErrLimit           Kind = C.SFAC_ERROR_LIMIT
	ErrTimeout         Kind = C.SFAC_ERROR_TIMEOUT
	ErrCancelled       Kind = C.SFAC_ERROR_CANCELLED
	ErrBlackBox        Kind = C.SFAC_ERROR_BLACK_BOX
	ErrUnsupported     Kind = C.SFAC_ERROR_UNSUPPORTED
	ErrInternal        Kind = C.SFAC_ERROR_INTERNAL
)

func (k Kind) Error() string { return C.GoString(C.sfac_status_name(C.sfac_status(k))) }

// Error is the type of every error that this package returns.
type Error struct {
	Kind    Kind
	Message string
	// Line and Column place an error in a text, counting from 1. They are 0 for other errors.
	Line, Column int
	cause        error
}

func (e *Error) Error() string { return "sparsefac: " + e.Message }

// Is reports whether target is the error's Kind.
func (e *Error) Is(target error) bool { return target == e.Kind }

// Unwrap returns the error of the context or the callback that stopped the job, or nil.
func (e *Error) Unwrap() error { return e.cause }

func invalid(format string, arguments ...any) error {
	return &Error{Kind: ErrInvalidArgument, Message: fmt.Sprintf(format, arguments...)}
}

func closedError() error { return invalid("a value is closed, or was not made by this package") }

func stoppedBy(cause error) error {
	kind := ErrCancelled
	if cause == context.DeadlineExceeded {
		kind = ErrTimeout
	}
	return &Error{Kind: kind, Message: cause.Error(), cause: cause}
}

// check makes a C call and converts its failure.
func check(options *C.sfac_options, body func(*call) C.sfac_status) error {
	var raw *C.sfac_error
	c := call{options: options, err: &raw}
	defer c.end()
	status := body(&c)
	if status == C.SFAC_OK {
		return nil
	}
	defer C.sfac_error_free(raw)
	if c.closed {
		return closedError()
	}
	return &Error{
		Kind:    Kind(status),
		Message: C.GoString(C.sfac_error_message(raw)),
		Line:    int(C.sfac_error_line(raw)),
		Column:  int(C.sfac_error_column(raw)),
	}
}

// text returns the string that a C call writes.
func text(body func(*call, **C.char) C.sfac_status) (string, error) {
	var out *C.char
	err := check(nil, func(c *call) C.sfac_status { return body(c, &out) })
	defer C.sfac_string_free(out)
	return C.GoString(out), err
}

// askText is text for a method that returns no error. It panics, as ask does.
func askText(body func(*call, **C.char) C.sfac_status) string {
	answer, err := text(body)
	if err != nil {
		panic(err)
	}
	return answer
}

// shown puts the error, in angle brackets, for a text that could not be made.
func shown(text string, err error) string {
	if err != nil {
		return "<" + err.Error() + ">"
	}
	return text
}

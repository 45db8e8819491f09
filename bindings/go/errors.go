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

func stoppedBy(cause error) error {
	kind := ErrCancelled
	if cause == context.DeadlineExceeded {
		kind = ErrTimeout
	}
	return &Error{Kind: kind, Message: cause.Error(), cause: cause}
}

type errorOut = **C.sfac_error

// check makes a C call and converts its failure.
func check(call func(errorOut) C.sfac_status) error {
	var raw *C.sfac_error
	status := call(&raw)
	if status == C.SFAC_OK {
		return nil
	}
	defer C.sfac_error_free(raw)
	return &Error{
		Kind:    Kind(status),
		Message: C.GoString(C.sfac_error_message(raw)),
		Line:    int(C.sfac_error_line(raw)),
		Column:  int(C.sfac_error_column(raw)),
	}
}

// text returns the string that a C call writes, or the error's text in angle brackets.
func text(call func(**C.char, errorOut) C.sfac_status) string {
	var out *C.char
	if err := check(func(e errorOut) C.sfac_status { return call(&out, e) }); err != nil {
		return "<" + err.Error() + ">"
	}
	defer C.sfac_string_free(out)
	return C.GoString(out)
}

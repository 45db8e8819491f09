package sparsefac

// A file that exports functions may define none in C, so their callers are in other files.

// #include <sparsefac.h>
import "C"

import (
	"errors"
	"runtime/cgo"
	"time"
	"unsafe"
)

//export sparsefacProgress
func sparsefacProgress(handle C.uintptr_t, phase C.int32_t, done, total C.uint64_t) C.int32_t {
	j := cgo.Handle(handle).Value().(*job)
	if j.trap.isSprung() {
		return 1
	}
	return j.trap.guard(func() error {
		if j.listen != nil {
			j.listen(Progress{Phase(phase), uint64(done), uint64(total)})
		}
		return nil
	})
}

//export sparsefacTrace
func sparsefacTrace(handle C.uintptr_t, kind C.int32_t, depth C.uint32_t, step, detail *C.char, elapsed C.uint64_t) {
	if j := cgo.Handle(handle).Value().(*job); !j.trap.isSprung() {
		j.trap.guard(func() error {
			j.trace(TraceEvent{TraceKind(kind), int(depth), C.GoString(step), C.GoString(detail), time.Duration(elapsed)})
			return nil
		})
	}
}

//export sparsefacEvaluate
func sparsefacEvaluate(slot *C.uintptr_t, prime C.uint64_t, points *C.uint64_t, count C.size_t, values *C.uint64_t) C.int32_t {
	box := cgo.Handle(*slot).Value().(*openBox)
	return box.trap.guard(func() error {
		n, out := box.variables, unsafe.Slice(values, count)
		// A copy, so that a function which keeps its point holds no memory of the library's.
		all := append([]uint64(nil), unsafe.Slice((*uint64)(unsafe.Pointer(points)), len(out)*n)...)
		for i := range out {
			value, err := box.function(uint64(prime), all[i*n:(i+1)*n:(i+1)*n])
			if err == nil {
				out[i] = C.uint64_t(value) % prime
			} else if !errors.Is(err, SkipPoint) {
				return err
			}
		}
		return nil
	})
}

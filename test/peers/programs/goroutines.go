// Goroutines with channels, timers, a pipe, garbage collection, a recovered fault, and one that has to be preempted.
package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

type tree struct{ left, right *tree }

func grow(depth int) *tree {
	if depth == 0 {
		return nil
	}
	return &tree{grow(depth - 1), grow(depth - 1)}
}

func (node *tree) size() int {
	if node == nil {
		return 0
	}
	return 1 + node.left.size() + node.right.size()
}

func main() {
	var stops atomic.Bool
	go func() {
		for !stops.Load() {
		}
	}()
	time.Sleep(time.Millisecond)
	runtime.GC()
	stops.Store(true)

	sizes := make(chan int)
	var workers sync.WaitGroup
	for worker := range 8 {
		workers.Go(func() { sizes <- grow(10 + worker).size() })
	}
	go func() { workers.Wait(); close(sizes) }()
	total := 0
	for size := range sizes {
		total += size
	}
	fmt.Println(total)

	reader, writer, _ := os.Pipe()
	go func() { writer.Write(make([]byte, 300000)); writer.Close() }()
	fmt.Println(io.Copy(io.Discard, reader))

	defer func() { fmt.Println(recover()) }()
	fmt.Println(grow(0).left)
}

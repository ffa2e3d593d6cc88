// Package ahead lets one core make values while another uses them.
package ahead

import "context"

// Produce runs produce on another goroutine, and gives what it emits to consume on this one. Up to waiting values lie between them.
func Produce[T any](
	ctx context.Context, waiting int, produce func(context.Context, func(T) error) error, consume func(T) error,
) error {
	ctx, cancel := context.WithCancel(ctx)
	produced := make(chan T, waiting)
	var produceErr error
	go func() {
		defer close(produced)
		produceErr = produce(ctx, func(value T) error {
			produced <- value
			return ctx.Err()
		})
	}()
	// The producer must have stopped on any way out, also if consume panics.
	defer func() {
		cancel()
		for open := true; open; {
			_, open = <-produced
		}
	}()
	for value := range produced {
		if err := consume(value); err != nil {
			return err
		}
	}
	return produceErr
}

package server

import (
	"context"
	"errors"
	"time"
)

// startBackgroundWork starts the goroutines that run until Close.
func (s *Server) startBackgroundWork(running context.Context) {
	s.background.Go(func() {
		if s.cluster != nil {
			return // the housekeeper opens each capture for the history
		}
		if err := s.panics.Do("resuming indexing", func() error { return s.captures.ResumeIndexing(running) }); err != nil {
			s.log.Error("indexing not resumed", "error", err)
		}
	})
	s.background.Go(func() { s.repeatHousekeeping(running) })
}

// repeatHousekeeping runs housekeeping once a second, and logs when the disk fills or has room again.
func (s *Server) repeatHousekeeping(running context.Context) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	wasFull, wasFailing := false, false
	for {
		err := s.panics.Do("housekeeping", func() error {
			err := s.housekeeping()
			disk := s.store.Disk()
			if disk.Full() && !wasFull {
				s.log.Warn("the disk is full; live capture is paused until there is room", "free", disk.Free)
			} else if !disk.Full() && wasFull {
				s.log.Info("the disk has room again")
			}
			wasFull = disk.Full()
			return err
		})
		if err != nil && !wasFailing {
			s.log.Error("housekeeping failed", "error", err)
		}
		wasFailing = err != nil
		select {
		case <-ticker.C:
		case <-running.Done():
			return
		}
	}
}

func (s *Server) housekeeping() error {
	s.indexes.DecoderFaults() // logs the new ones
	s.guard.EndLapsedRequests()
	if s.cluster != nil {
		return nil // the cluster keeps its own house
	}
	return errors.Join(s.store.RetryPostponed(), s.recorder.CheckBudget())
}

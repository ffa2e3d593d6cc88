package server

import (
	"net"
	"net/netip"
	"sync"
	"time"
)

// guesses slows down those who send wrong tokens.
type guesses struct {
	lock   sync.Mutex
	byPeer map[netip.Prefix]guesser
}

type guesser struct {
	wrong int
	last  time.Time
}

// note gives how long the peer must still wait; if at all, the attempt does not count, right or wrong.
func (g *guesses) note(remote string, right bool, now time.Time) time.Duration {
	const free, mostPeers, longestWait, memory = 5, 10_000, time.Minute, 15 * time.Minute
	host, _, _ := net.SplitHostPort(remote)
	address, _ := netip.ParseAddr(host)
	peer, _ := address.Unmap().Prefix(min(address.Unmap().BitLen(), 64)) // one host has a whole IPv6 /64
	g.lock.Lock()
	defer g.lock.Unlock()
	record := g.byPeer[peer]
	if now.Sub(record.last) > memory {
		record = guesser{}
	}
	if record.wrong >= free {
		if wait := min(time.Second<<min(record.wrong-free, 8), longestWait) - now.Sub(record.last); wait > 0 {
			return wait
		}
	}
	if !right {
		if g.byPeer == nil || len(g.byPeer) >= mostPeers {
			g.byPeer = map[netip.Prefix]guesser{}
		}
		g.byPeer[peer] = guesser{record.wrong + 1, now}
	}
	return 0
}

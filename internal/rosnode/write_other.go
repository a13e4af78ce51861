//go:build !unix

package rosnode

func (*wire) writeNow([]byte) int { return 0 }

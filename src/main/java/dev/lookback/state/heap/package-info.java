/** Internal: how a subtask's heap is divided between keys, trees and cached text. */
@NullMarked
package dev.lookback.state.heap;

import org.jspecify.annotations.NullMarked;

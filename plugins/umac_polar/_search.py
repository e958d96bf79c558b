"""The tree search, with paths along the innermost axis."""

import numpy as np

import umac_framework as umac


@umac.kernel(fastmath=True)
def _prune(costs, size, metric, source, choice):
    count = len(costs) // 2
    low, high = np.float32(-1), np.float32(1e9)
    if len(costs) > size:
        low, high = costs.min(), costs.max()
        for _ in range(20):
            middle, under = np.float32(0.5) * (low + high), np.int32(0)
            for p in range(len(costs)):
                under += np.int32(costs[p] <= middle)
            if under < size:
                low = middle
            else:
                high = middle
                if under == size:
                    break
    kept = 0
    for p in range(len(costs)):
        metric[kept], source[kept], choice[kept] = costs[p], p - count * (p >= count), p >= count
        kept += (costs[p] <= high) & (kept < size)
    return kept


@umac.kernel(fastmath=True)
def _walk(free, size, soft, hard, lineage, metric, costs, spare):
    length = len(hard)
    start, level, count, source = 0, int(np.log2(length) + 0.5), 1, lineage[15]
    metric[0] = 0
    while True:
        while free[start + (1 << level) - 1] > free[start]:
            level -= 1
            for j in range(1 << level, 2 << level):
                a, b, out = soft[j + (1 << level)], soft[j + (2 << level)], soft[j]
                for p in range(count):
                    least = min(abs(a[p]), abs(b[p]))
                    out[p] = least if a[p] * b[p] > 0 else -least
        zero, one = costs[:count], costs[count : 2 * count]
        for p in range(count):
            zero[p] = one[p] = metric[p]
        for j in range(1 << level, 2 << level):
            a = soft[j]
            for p in range(count):
                zero[p] -= min(a[p], np.float32(0))
                one[p] += max(a[p], np.float32(0))
        end = start + (1 << level)
        options = costs[: 2 * count]
        if free[end] > free[start]:
            count = _prune(options, size, metric, source, spare)
        else:
            for p in range(count):
                metric[p], source[p], spare[p] = zero[p], p, 0
        for j in range(start, end):
            row = hard[j]
            for p in range(count):
                row[p] = spare[p]
        while start >> level & 1:
            start -= 1 << level
            for j in range(start, start + (1 << level)):
                left, right = hard[j], hard[j + (1 << level)]
                for p in range(count):
                    spare[p] = left[source[p]]
                for p in range(count):
                    left[p] = spare[p] ^ right[p]
            earlier = lineage[level]
            for p in range(count):
                source[p] = earlier[source[p]]
            level += 1
        if end == length:
            return count
        for p in range(count):
            lineage[level, p] = source[p]
        for j in range(1 << level):
            a, b = soft[j + (2 << level)], soft[j + (3 << level)]
            out, left = soft[j + (1 << level)], hard[start + j]
            for p in range(count):
                out[p] = b[source[p]] + np.float32(1 - 2 * left[p]) * a[source[p]]
        start = end


@umac.kernel()
def search(llrs, free, checks, sizes):
    words, length = llrs.shape
    room = max(sizes) + 8
    soft, hard = np.empty((2 * length, room), np.float32), np.empty((length, room), np.int8)
    lineage, metric = np.empty((16, room), np.uint32), np.empty(room, np.float32)
    costs, spare = np.empty(2 * room, np.float32), np.empty(room, np.int8)
    syndromes = np.empty(room, np.int32)
    bits, passed = np.zeros((length, words), np.uint8), np.zeros(words, np.bool_)
    for word in range(words):
        for j in range(length):
            soft[length + j, 0] = llrs[word, j]
        for size in sizes:
            count = _walk(free, size, soft, hard, lineage, metric, costs, spare)
            syndromes[:] = 0
            for j in range(length):
                row, check = hard[j], checks[j]
                for p in range(count):
                    syndromes[p] ^= check & -np.int32(row[p])
            best = -1
            for p in range(count):
                if syndromes[p] == 0 and (best < 0 or metric[p] < metric[best]):
                    best = p
            if best >= 0:
                passed[word] = True
                for j in range(length):
                    bits[j, word] = hard[j, best]
                break
    return bits, passed

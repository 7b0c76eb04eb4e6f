import array, math, random, sys, time

requests, replies = sys.stdin.buffer, sys.stdout.buffer
header = dict(line.decode().strip().split(" ", 1) for line in iter(requests.readline, b"\n"))
assert header["vrbench"] == "1" and header["loss"] == "logistic"
n, d, nonzeros = (int(header[key]) for key in ("rows", "features", "nonzeros"))
labels, offsets, indices, values = (
    array.array(kind, requests.read(size))
    for kind, size in (("d", 8 * n), ("q", 8 * (n + 1)), ("i", 4 * nonzeros), ("d", 8 * nonzeros)))
step, ridge = float(header["step"]), float(header["lambda"])
random.seed(int(header["seed"]))
print("ready 1 SAGA in plain Python", flush=True)

x, mean, stored, seconds, passes = [0.0] * d, [0.0] * d, [0.0] * n, 0.0, 0
while requests.readline() == b"run\n":
    start = time.perf_counter()
    for i in random.choices(range(n), k=n):
        row = [(indices[k], values[k]) for k in range(offsets[i], offsets[i + 1])]
        margin = sum(x[j] * a for j, a in row)
        slope = labels[i] * (math.tanh(labels[i] * margin / 2) - 1) / 2
        change, stored[i] = slope - stored[i], slope
        x = [v - step * (g + ridge * v) for v, g in zip(x, mean)]
        for j, a in row:
            x[j] -= step * change * a
            mean[j] += change * a / n
    seconds, passes = seconds + time.perf_counter() - start, passes + 1
    replies.write(f"report {seconds} {passes} {d}\n".encode() + array.array("d", x).tobytes())
    replies.flush()

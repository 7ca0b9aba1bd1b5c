// OpenMP's loops, reductions, critical sections and tasks, and a std::thread that catches an exception.
#include <cstdio>
#include <omp.h>
#include <thread>

static long fibonacci(int number) {
  if (number < 2) return number;
  long first, second;
#pragma omp task shared(first)
  first = fibonacci(number - 1);
  second = fibonacci(number - 2);
#pragma omp taskwait
  return first + second;
}

int main() {
  long sum = 0, members = 0;
#pragma omp parallel
  {
#pragma omp for reduction(+ : sum) schedule(dynamic, 1000)
    for (long number = 0; number < 1000000; number++) sum += number * number % 7;
#pragma omp critical
    members |= 1 << omp_get_thread_num();
#pragma omp single
    printf("team of %d, %ld\n", omp_get_num_threads(), fibonacci(14));
  }
  std::thread([&] {
    try {
      throw sum;
    } catch (long thrown) {
      printf("%ld %lx\n", thrown, members);
    }
  }).join();
}

// Array indexing, recursion and calls through a pointer.
void report(long);

#define COUNT 2000
static int numbers[COUNT];
static unsigned seed = 1;

static void shuffle(int count) {
  for (int i = 0; i < count; i++) {
    seed = seed * 1103515245 + 12345;
    numbers[i] = (seed >> 8) % 10000;
  }
}

void insertion_sort(int *a, int count) {
  for (int i = 1; i < count; i++) {
    int moving = a[i], j = i;
    for (; j > 0 && a[j - 1] > moving; j--) a[j] = a[j - 1];
    a[j] = moving;
  }
}

int ascending(int a, int b) { return a - b; }

void quick_sort(int *a, int low, int high, int (*order)(int, int)) {
  if (low >= high) return;
  int pivot = a[(low + high) / 2], i = low, j = high;
  while (i <= j) {
    while (order(a[i], pivot) < 0) i++;
    while (order(a[j], pivot) > 0) j--;
    if (i <= j) {
      int swapped = a[i];
      a[i++] = a[j];
      a[j--] = swapped;
    }
  }
  quick_sort(a, low, j, order);
  quick_sort(a, i, high, order);
}

int main(void) {
  shuffle(400);
  insertion_sort(numbers, 400);
  report(numbers[200]);
  shuffle(COUNT);
  quick_sort(numbers, 0, COUNT - 1, ascending);
  report(numbers[COUNT / 2]);
  return 0;
}

// Draws a picture, saves it in each format, loads it back, and prints how far it moved.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include "stb/stb_image.h"
#include "stb/stb_image_write.h"

enum { WIDTH = 200, HEIGHT = 150, CHANNELS = 3, BYTES = WIDTH * HEIGHT * CHANNELS };

int main(void) {
  static unsigned char picture[BYTES];
  static float light[BYTES];
  for (int i = 0; i < BYTES; i++) {
    int x = i / CHANNELS % WIDTH, y = i / CHANNELS / WIDTH;
    picture[i] = 128 + 120 * sin(hypot(x - 80, y - 60) / (5 + i % CHANNELS));
    light[i] = powf(picture[i] / 255.0f, 2.2f);
  }
  stbi_write_png("picture.png", WIDTH, HEIGHT, CHANNELS, picture, 0);
  stbi_write_bmp("picture.bmp", WIDTH, HEIGHT, CHANNELS, picture);
  stbi_write_jpg("picture.jpg", WIDTH, HEIGHT, CHANNELS, picture, 85);
  stbi_write_hdr("picture.hdr", WIDTH, HEIGHT, CHANNELS, light);

  const char *names[] = {"picture.png", "picture.bmp", "picture.jpg", "picture.hdr"};
  for (int format = 0; format < 4; format++) {
    int width, height, channels;
    long error = 0;
    unsigned char *loaded = stbi_load(names[format], &width, &height, &channels, CHANNELS);
    if (!loaded) return 1;
    for (int i = 0; i < BYTES; i++) error += abs(loaded[i] - picture[i]);
    printf("%s %dx%d error %ld\n", names[format], width, height, error);
  }
}

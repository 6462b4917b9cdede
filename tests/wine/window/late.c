/* A DLL of the program's that is loaded after the swap chain is created. */
#include <windows.h>

__declspec(dllexport) LONG client_width(HWND window);

LONG client_width(HWND window)
{
    RECT client = {0};

    GetClientRect(window, &client);
    return client.right;
}

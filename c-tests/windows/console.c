// The command on a Windows console: arguments, text, the progress line and Ctrl-C. The one argument
// is the path of the command.
#include "../check.h"

#include <wchar.h>
#include <windows.h>

#define SLOW L"(x + y + z + 1)^100 * (x - y + 2*z + 3)^100"
enum { PATIENCE_MS = 120000, STEP_MS = 20, ROWS = 4 };

static wchar_t command[MAX_PATH];
static HANDLE keyboard, screen;

static HANDLE start(const wchar_t *program, wchar_t *line, DWORD flags, HANDLE in, HANDLE out) {
    STARTUPINFOW startup = {.cb = sizeof startup, .dwFlags = STARTF_USESTDHANDLES};
    startup.hStdInput = in;
    startup.hStdOutput = startup.hStdError = out;
    PROCESS_INFORMATION process;
    CHECK(CreateProcessW(program, line, NULL, NULL, TRUE, flags, NULL, NULL, &startup, &process));
    CloseHandle(process.hThread);
    return process.hProcess;
}

static DWORD status_of(HANDLE process) {
    DWORD status;
    if (WaitForSingleObject(process, PATIENCE_MS) != WAIT_OBJECT_0) TerminateProcess(process, 99);
    CHECK(GetExitCodeProcess(process, &status) && CloseHandle(process));
    return status;
}

// Starts the command on an empty screen.
static HANDLE run(const wchar_t *arguments) {
    CONSOLE_SCREEN_BUFFER_INFO about;
    COORD corner = {0, 0};
    DWORD count;
    CHECK(GetConsoleScreenBufferInfo(screen, &about) && SetConsoleCursorPosition(screen, corner));
    CHECK(FillConsoleOutputCharacterW(screen, L' ', ROWS * about.dwSize.X, corner, &count));
    wchar_t line[256] = L"sparsefac ";
    return start(command, wcscat(line, arguments), 0, keyboard, screen);
}

// The start of a row of the screen, without the blanks at its end.
static const wchar_t *row(SHORT index) {
    static wchar_t text[72];
    DWORD count;
    CHECK(ReadConsoleOutputCharacterW(screen, text, 71, (COORD){0, index}, &count));
    while (count > 0 && text[count - 1] == L' ') count--;
    text[count] = 0;
    return text;
}

// Waits until the running job shows this text in the second row.
static void await(HANDLE job, const wchar_t *text) {
    for (int waited = 0; wcsstr(row(1), text) == NULL; waited += STEP_MS)
        CHECK(waited < PATIENCE_MS && WaitForSingleObject(job, STEP_MS) == WAIT_TIMEOUT);
}

static void type(const wchar_t *text) {
    for (; *text; text++) {
        INPUT_RECORD key = {.EventType = KEY_EVENT};
        key.Event.KeyEvent.bKeyDown = TRUE;
        key.Event.KeyEvent.wRepeatCount = 1;
        key.Event.KeyEvent.wVirtualKeyCode = *text == L'\r' ? VK_RETURN : 0;
        key.Event.KeyEvent.uChar.UnicodeChar = *text;
        DWORD count;
        CHECK(WriteConsoleInputW(keyboard, &key, 1, &count));
    }
}

static BOOL WINAPI survive(DWORD event) { return event == CTRL_C_EVENT; }

static HANDLE open_console(const wchar_t *name) {
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    HANDLE handle = CreateFileW(name, GENERIC_READ | GENERIC_WRITE,
                                FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited, OPEN_EXISTING, 0, 0);
    CHECK(handle != INVALID_HANDLE_VALUE);
    return handle;
}

static void on_its_own_console(void) {
    keyboard = open_console(L"CONIN$");
    screen = open_console(L"CONOUT$");
    // Whatever the code page, Greek letters and superscripts come in and go out as themselves.
    CHECK(SetConsoleCP(1252) && SetConsoleOutputCP(1252));
    CHECK(status_of(run(L"\"\u03b1\u00b2 - \u03b2^2\"")) == 0);
    CHECK(wcscmp(row(0), L"(\u03b1 - \u03b2)*(\u03b1 + \u03b2)") == 0);

    // Ctrl-Z on a line of its own ends the input.
    HANDLE job = run(L"");
    type(L"x + x\r\x1a\r");
    CHECK(status_of(job) == 0);
    // Consoles differ in whether they show that line.
    CHECK(wcsstr(row(1), L"2*x") != NULL || wcscmp(row(2), L"2*x") == 0);
    CHECK(FlushConsoleInputBuffer(keyboard));

    // Ctrl-C, first while the command waits for typed text, and then while it works.
    CHECK(SetConsoleCtrlHandler(NULL, FALSE) && SetConsoleCtrlHandler(survive, TRUE));
    job = run(L"");
    type(L"\u03b3^2 - 1;\r");
    await(job, L"(\u03b3 - 1)*(\u03b3 + 1)");
    CHECK(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0));
    CHECK(status_of(job) == 130);

    job = run(L"\"x; " SLOW L"\"");
    await(job, L" s: 1 done, expanding");
    CHECK(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0));
    CHECK(status_of(job) == 130);
    CHECK(wcscmp(row(0), L"x") == 0);
    CHECK(wcscmp(row(1), L"sparsefac: interrupted") == 0);
}

int main(int count, char **words) {
    if (count == 1) {
        CHECK(GetEnvironmentVariableW(L"SFAC_TEST_PROGRAM", command, MAX_PATH) > 0);
        on_its_own_console();
        return 0;
    }
    // Starts again on a hidden console, where Ctrl-C reaches nothing but the test.
    wchar_t self[MAX_PATH], line[] = L"console";
    CHECK(GetModuleFileNameW(NULL, self, MAX_PATH) > 0);
    CHECK(SetEnvironmentVariableA("SFAC_TEST_PROGRAM", words[1]));
    SetEnvironmentVariableA("TERM", NULL);
    return status_of(start(self, line, CREATE_NO_WINDOW, NULL, GetStdHandle(STD_ERROR_HANDLE))) != 0;
}
